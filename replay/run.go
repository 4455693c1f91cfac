package replay

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/theory/twostate"
	"github.com/fairtail/fairtail/traces"
)

// evidence is what a pass over the input leaves for theory.
type evidence struct {
	terms aloneTerms
	runs  []*twostate.Runs
	start traces.Time // of the window
	end   traces.Instant
}

// run plays the input once, through everything.
func (p *plan) run(ctx context.Context, j job, to outputs) (*Result, error) {
	result := p.result
	if !j.links {
		result.Flows = slices.Clone(result.Flows) // the plan may be run again
	}
	result.Warnings = slices.Clone(result.Warnings)
	s, err := p.newSurvey(j)
	if err != nil {
		return nil, err
	}
	feed, err := p.newFeeder(s.solos.watchFrames)
	if err != nil {
		return nil, err
	}
	var e *engine
	peaks := &peakKeeper{flows: s.flows}
	stages := []stage{feed.next, s.add}
	if j.links {
		if e, err = p.newEngine(p.scenario.Link.Schedulers, false); err != nil {
			return nil, err
		}
		if stages, err = p.addStages(stages, e, peaks, to); err != nil {
			return nil, err
		}
	}
	if err := p.runStages(ctx, stages...); err != nil {
		return nil, err
	}
	found := evidence{runs: s.runs, start: s.census.First}
	switch {
	case p.fluid:
		found.start, found.end = p.start, e.end()
	case s.census.Packets == 0:
		return nil, p.scenario.Fault("duration", errors.New("no packet arrives in this time; make it longer, or the rates higher"))
	case j.links:
		found.end = e.end()
	default:
		found.end = s.total.End()
	}
	result.Span, result.Window = s.census.Seconds(), found.end.SecondsSince(traces.Instant{Base: found.start})
	if j.links {
		e.measure(&result, s.census.Packets > 0)
		result.Series = s.series(&result, e.systems[0], peaks.peaks)
	}
	s.close(&result, found.end)
	result.takeCensus(&s.census, p.fluid)
	found.terms, err = result.study(ctx, j, s.solos, found.start, found.end)
	p.evidence = &found
	return &result, err
}

// addStages puts the engine, and then the writing of its departures, after the feeder and the survey.
func (p *plan) addStages(stages []stage, e *engine, peaks *peakKeeper, to outputs) ([]stage, error) {
	if len(e.links) == 0 {
		peaks.peak = e.server.Peak
		stages = []stage{chain(stages...), peaks.around(e.serveFluid)}
	} else {
		peaks.peak = e.links[0].Peak
		stages = []stage{chain(stages...), e.serveFluid, peaks.around(e.serveLink(0))}
		for i := 1; i < len(e.links); i++ {
			stages = append(stages, e.serveLink(i))
		}
	}
	if to.capture != nil {
		e.keep, stages = true, append(stages, func(p *parcel) error { return to.capture.add(len(p.packets), p.left[0]) })
	}
	if to.watch != nil {
		e.keep, stages = true, append(stages, func(p *parcel) error {
			to.watch(p.left[0])
			return nil
		})
	}
	if !p.scenario.Packets || to.folder == nil {
		return stages, nil
	}
	table, err := newPacketTable(to.folder, p.result.Flows)
	e.keep = true
	return append(stages, func(p *parcel) error {
		for i, system := range e.systems {
			if err := table.add(system, p.left[i]); err != nil {
				return err
			}
		}
		if p.last {
			return table.close()
		}
		return nil
	}), err
}

func (r *Result) takeCensus(census *traces.Census, asFluid bool) {
	r.LargestPacket, r.Link.Count = census.Largest, census.Count
	for i := range r.Flows {
		if f := &r.Flows[i]; f.Fluid {
			f.Bytes = f.Measured[0].Bytes
			r.Link.Bytes += f.Bytes
		} else if f.Count = (traces.Count{}); i < len(census.Flows) {
			f.Count = census.Flows[i]
		}
	}
	if asFluid {
		r.Span = r.Window
	}
	if size := r.Scenario.Link.Buffer; size > 0 && traces.Size(r.LargestPacket) > size {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the buffer of %d B is smaller than the largest packet of %d B, which is lost at any rate", size, r.LargestPacket))
	}
	if silence := census.LongestGap.SecondsSince(0); len(r.Inputs) > 0 && silence > 3600 && silence > r.Span/2 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"one silence takes up %s of the input's %s, and lowers every rate and the load; if a clock jumped, choose a part with --start and --duration",
			units.Seconds(silence), units.Seconds(r.Span)))
	}
	r.Link.Passes = math.Inf(1)
	for i := range r.Flows {
		r.Flows[i].discountLoops(r.Flows[i].Measured)
		r.Link.Passes = min(r.Link.Passes, r.Flows[i].Passes)
	}
	r.Link.discountLoops(r.Link.Measured)
}
