package replay

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fairtail/fairtail/internal/archive"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// plan is a scenario made ready to run: its files read, its flows named and its link's rate settled.
type plan struct {
	scenario *scenario.Scenario
	result   Result
	files    []*traceFile
	sources  []source
	names    map[string]flowEntry

	start       traces.Time // the run's clock at which every source starts
	first, last traces.Time // arrivals; known beforehand only if there is a trace
	tracked     []bool
	firstPass   map[int32]traces.Time // when it ends, for the flows that loop
	archive     *archive.Archive      // nil unless the captures are to be written
}

// source is a trace or a model that can be played from its start.
type source struct {
	// play returns its packets. A source of frames passes them through watch before it cuts them.
	play func(watch func(traces.Stream) traces.Stream) traces.Stream
	// places returns the same packets as their places in the archive. It is nil unless the source is a capture.
	places func() traces.Stream
	model  bool
}

func unwatched(frames traces.Stream) traces.Stream { return frames }

func emptyPlan() *plan {
	return &plan{names: make(map[string]flowEntry), first: math.MaxInt64, last: math.MinInt64, firstPass: make(map[int32]traces.Time)}
}

func newPlan(ctx context.Context, given *scenario.Scenario, options Options) (_ *plan, err error) {
	p := emptyPlan()
	defer func() {
		if err != nil {
			p.close()
		}
	}()
	if options.Write != "" {
		if p.archive, err = archive.New(); err != nil {
			return nil, err
		}
	}
	if err := p.addSources(ctx, given, options.Stdin); err != nil {
		return nil, err
	}
	if err := p.applyWeights(); err != nil {
		return nil, err
	}
	p.names = nil
	if err := p.settleRates(); err != nil {
		return nil, err
	}
	p.chooseTracked()
	return p, nil
}

func (p *plan) addSources(ctx context.Context, given *scenario.Scenario, stdin io.Reader) (err error) {
	if p.scenario, err = given.Resolved(); err != nil {
		return err
	}
	p.result.Scenario, p.result.LoadAssumed = p.scenario, given.Link.Rate == 0 && given.Link.Load == 0
	files, err := p.readTraces(ctx, stdin)
	if err != nil {
		return err
	}
	played, duration, err := p.shapeTraces(ctx, files)
	if err != nil {
		return err
	}
	for i := range p.scenario.Flows {
		if copies := played[i]; copies != nil {
			err = p.addTrace(i, copies)
		} else {
			err = p.addModel(i, duration)
		}
		if err != nil {
			return p.scenario.Fault(flowKey(i), err)
		}
	}
	if len(p.files) == 0 {
		return nil
	}
	// A trace's mean rate is taken over the whole run, whose ends may be a model's packets.
	for _, s := range p.sources {
		if s.model && err == nil {
			err = traces.Each(cancellable(ctx, s.play(unwatched)), func(batch []traces.Packet) error {
				p.first, p.last = min(p.first, batch[0].Time), max(p.last, batch[len(batch)-1].Time)
				return nil
			})
		}
	}
	return err
}

// at returns the plan for the same packets on another link. Closing p closes both.
func (p *plan) at(link scenario.Link) (*plan, error) {
	other := *p
	other.scenario = p.scenario.Clone()
	other.scenario.Link = link
	other.result = Result{Scenario: other.scenario, Inputs: p.result.Inputs, Flows: slices.Clone(p.result.Flows)}
	return &other, other.settleRates()
}

// span returns the time over which packets arrive, as far as it is known before they do.
func (p *plan) span() traces.Time {
	if len(p.files) == 0 {
		return traces.Time(p.scenario.Duration)
	}
	return p.last - p.first
}

func flowKey(entry int) string { return fmt.Sprintf("flows[%d]", entry) }

// stream returns all packets in order of arrival.
func (p *plan) stream(watch func(traces.Stream) traces.Stream) traces.Stream {
	streams := make([]traces.Stream, len(p.sources))
	for i, s := range p.sources {
		streams[i] = s.play(watch)
	}
	return traces.Merge(streams...)
}

func (p *plan) warn(format string, args ...any) {
	p.result.Warnings = append(p.result.Warnings, fmt.Sprintf(format, args...))
}

func (p *plan) close() {
	for _, file := range p.files {
		file.spool.Close()
		if file.places != nil {
			file.places.Close()
		}
	}
	if p.archive != nil {
		p.archive.Close()
	}
}
