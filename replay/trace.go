package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// readTraces returns the scenario's traces by their place among its flows.
func (p *plan) readTraces(ctx context.Context) (map[int]*traceFile, error) {
	files := make(map[int]*traceFile)
	for i := range p.scenario.Flows {
		if flow := &p.scenario.Flows[i]; flow.Trace != nil {
			file, err := p.readTrace(ctx, flow)
			if err != nil {
				return nil, err
			}
			files[i] = file
			p.result.Inputs = append(p.result.Inputs, file.Input)
			p.result.Warnings = append(p.result.Warnings, file.warnings...)
		}
	}
	p.result.Warnings = append(p.result.Warnings, idleKeys(p.scenario, files)...)
	p.warnOfRotation()
	for i, file := range files {
		pin(p.scenario.Flows[i].Trace, file)
	}
	p.scenario.EachPath(func(path *string) {
		if absolute, err := filepath.Abs(*path); err == nil {
			*path = absolute
		}
	})
	return files, nil
}

func (p *plan) readTrace(ctx context.Context, flow *scenario.Flow) (*traceFile, error) {
	o := opener{stdin: p.options.Stdin, own: p.options.Packets, progress: p.options.Progress, options: ingestOptions(p.scenario, flow)}
	if p.archive != nil {
		o.options.Observe = p.archive.Add
	}
	file, err := o.spool(ctx, flow.Trace)
	if err != nil {
		return nil, err
	}
	if p.files = append(p.files, file); p.archive == nil || file.Format.Kind != ingest.Capture {
		return file, nil
	}
	if flow.Trace.MeanRate > 0 {
		return nil, &ingest.Error{File: file.Path, Err: errors.New("scaled sizes no longer fit the packets' bytes, so they cannot be written; use --speed in place of --mean-rate")}
	}
	file.places, err = traces.NewSpool(cancellable(ctx, p.archive.TakePlaces()))
	return file, err
}

// pin writes into the scenario what reading its file has shown, so that the run can be repeated.
func pin(spec *scenario.Trace, file *traceFile) {
	if spec.SHA256 = file.SHA256; file.Format.Kind == ingest.FrameSizes {
		spec.FPS, spec.MTU = file.Format.FramesPerSecond, cmp.Or(spec.MTU, scenario.DefaultMTU)
	}
}

// idleKeys warns of each setting that was given for files of another kind only.
func idleKeys(s *scenario.Scenario, files map[int]*traceFile) (warnings []string) {
	frames, lists, captures := ingest.FrameSizes, ingest.PacketList, ingest.Capture
	for _, key := range []struct {
		name  string
		given func(*scenario.Trace) bool
		kinds []ingest.Kind
	}{
		{"fps", func(t *scenario.Trace) bool { return t.FPS > 0 }, []ingest.Kind{frames}},
		{"spread", func(t *scenario.Trace) bool { return t.Spread }, []ingest.Kind{frames}},
		{"mtu", func(t *scenario.Trace) bool { return t.MTU > 0 }, []ingest.Kind{frames, captures}},
		{"unit", func(t *scenario.Trace) bool { return t.Unit != "" }, []ingest.Kind{frames, lists}},
		{"columns", func(t *scenario.Trace) bool { return t.Columns != "" }, []ingest.Kind{frames, lists}},
		{"by", func(t *scenario.Trace) bool { return t.By != "" && t.By != ingest.ByFile && t.By != ingest.ByFlow }, []ingest.Kind{captures, lists}},
		{"a class", func(t *scenario.Trace) bool { return len(classesOf(s, t)) > 0 }, []ingest.Kind{captures}},
		{"inner", func(t *scenario.Trace) bool { return t.Inner }, []ingest.Kind{captures}},
		{"split", func(t *scenario.Trace) bool { return t.Split }, []ingest.Kind{captures}},
	} {
		given, used := false, false
		for i, file := range files {
			if key.given(s.Flows[i].Trace) {
				given, used = true, used || slices.Contains(key.kinds, file.Format.Kind)
			}
		}
		if given && !used {
			warnings = append(warnings, key.name+" has no effect on a trace of this kind")
		}
	}
	return warnings
}

// warnOfRotation notices captures of which each begins soon after another ends.
func (p *plan) warnOfRotation() {
	files := slices.SortedFunc(slices.Values(p.files), func(a, b *traceFile) int { return cmp.Compare(a.census.First, b.census.First) })
	for i := 1; i < len(files); i++ {
		before, after := files[i-1], files[i]
		gap := after.census.First.SecondsSince(before.census.Last)
		if before.Format.Kind != ingest.Capture || after.Format.Kind != ingest.Capture || gap < 0 || gap > max(before.census.Seconds(), 60) {
			return
		}
	}
	if len(files) > 1 {
		p.warn("the captures follow one another, but are played together; if they are parts of one, add --same-clock (in a scenario: then)")
	}
}

func (p *plan) addTrace(entry int, copies []*playedTrace) error {
	spec := &p.scenario.Flows[entry]
	for i, t := range copies {
		p.largest = max(p.largest, t.census.Largest)
		name := spec.Name
		if spec.Copies > 0 {
			name = fmt.Sprintf("%s-%d", spec.Label(), i+1)
		}
		numbers, err := p.addFlowsOf(t, entry, name)
		if err != nil {
			return err
		}
		s := source{play: func(watch func(traces.Stream) traces.Stream) traces.Stream {
			return t.packets(func(units traces.Stream) traces.Stream {
				units = traces.Map(units, func(batch []traces.Packet) {
					for i := range batch {
						batch[i].Flow = numbers[batch[i].Flow]
					}
				})
				if t.mtu > 0 {
					return watch(units)
				}
				return units
			})
		}}
		if t.file.places != nil {
			s.places = func() traces.Stream { return t.timed(t.file.places) }
		}
		p.sources = append(p.sources, s)
	}
	return nil
}

// addFlowsOf returns the run's number for each of the file's flows. The name is "" for a trace that has none.
func (p *plan) addFlowsOf(t *playedTrace, entry int, name string) (numbers []int32, err error) {
	whole := len(t.file.flows) == 1 && t.file.flows[0] == ingest.NameAfter(t.file.Path)
	numbers = make([]int32, len(t.file.flows))
	if len(p.names) == 0 {
		p.names = make(map[string]flowEntry, len(numbers))
	}
	p.result.Flows, p.entries = slices.Grow(p.result.Flows, len(numbers)), slices.Grow(p.entries, len(numbers))
	for i, sent := range t.census.Flows {
		switch part := t.file.flows[i]; {
		case sent.Packets == 0:
			continue
		case whole:
			numbers[i], err = p.addFlow(entry, cmp.Or(name, p.freeName(part)))
		case name != "":
			if numbers[i], err = p.addFlow(entry, name+"/"+part); err == nil {
				p.names[name+"/"+part] = flowEntry{number: numbers[i], part: part}
			}
		default:
			numbers[i], err = p.joinFlow(entry, part)
		}
		if err != nil {
			return nil, err
		}
		flow := &p.result.Flows[numbers[i]]
		flow.Packets, flow.Bytes, flow.Frames = flow.Packets+sent.Packets, flow.Bytes+sent.Bytes, t.mtu > 0
		if passes, end := t.passesPlayed(); passes > max(flow.Passes, 1) {
			flow.Passes, p.firstPass[numbers[i]] = passes, end
		}
	}
	return numbers, nil
}
