package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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

	start          traces.Time // the run's clock at which every source starts
	first, last    traces.Time // arrivals; known beforehand only if there is a trace
	tracked        []bool
	largestTracked []int                 // their numbers, the largest first
	firstPass      map[int32]traces.Time // when it ends, for the flows that loop
	duration       traces.Time           // for which packets arrive; 0 if models have none
	largest        int32                 // bytes in the largest packet that can arrive
	entries        []int32               // each flow's place in the scenario
	stated         map[int32]bool        // the flows that were given a weight by name
	shares         map[int32]traces.Rate // those that the user has set
	steps          []traces.RateStep     // of a rate that varies
	schedule       *traces.Schedule
	fluid          bool // models flow as fluid where they can
	findsRate      bool // so any will do to begin with
	options        Options
	evidence       *evidence        // of the latest pass, or nil
	archive        *archive.Archive // nil unless the captures are to be written
}

// source is a trace or a model that can be played from its start.
type source struct {
	// play returns its packets. A source of frames passes them through watch before it cuts them.
	play func(watch func(traces.Stream) traces.Stream) traces.Stream
	// places returns the same packets as their places in the archive. It is nil unless the source is a capture.
	places func() traces.Stream
	// pour returns its sources of fluid. It is nil unless they take the place of packets.
	pour  func() ([]traces.Phases, error)
	flow  int32 // of a model
	model bool
}

func unwatched(frames traces.Stream) traces.Stream { return frames }

func emptyPlan(options Options) *plan {
	return &plan{
		options: options, names: make(map[string]flowEntry), first: math.MaxInt64, last: math.MinInt64,
		firstPass: make(map[int32]traces.Time), stated: make(map[int32]bool), shares: make(map[int32]traces.Rate),
	}
}

func newPlan(ctx context.Context, given *scenario.Scenario, options Options, j job) (_ *plan, err error) {
	p := emptyPlan(options)
	p.findsRate = j.command == "size" && cmp.Or(given.Size.Find, scenario.FindRate) == scenario.FindRate
	defer func() {
		if err != nil {
			p.close()
		}
	}()
	if p.fluid = j.links && slices.Contains(given.Link.Schedulers, scenario.Fluid); options.Write != "" {
		if p.archive, err = archive.New(); err != nil {
			return nil, err
		}
	}
	if err := p.checkSchedulers(given); err != nil {
		return nil, err
	}
	if err := p.addSources(ctx, given, j.links || j.depth != backlogsOnly); err != nil {
		return nil, err
	}
	if err := p.applyNamed(); err != nil {
		return nil, err
	}
	p.names = nil
	if p.steps, err = readSteps(p.scenario); err != nil {
		return nil, err
	}
	if err := p.settleRates(); err != nil {
		return nil, err
	}
	p.chooseTracked()
	return p, nil
}

// checkPlayable returns why a scenario's packets cannot be drawn.
func checkPlayable(s *scenario.Scenario, all bool) error {
	for i, f := range s.Flows {
		if all && (f.WB != nil || f.WBB != nil) {
			return s.Fault(flowKey(i), errors.New("a flow of nothing but parameters has no packets; give it a trace or a model, or use predict"))
		}
	}
	ends := slices.ContainsFunc(s.Flows, func(f scenario.Flow) bool { return f.Trace != nil && f.Trace.Loop != scenario.Forever })
	if s.Duration == 0 && !ends && (all || slices.ContainsFunc(s.Flows, func(f scenario.Flow) bool { return f.Trace != nil })) {
		return s.Fault("", errors.New("models and endless loops never end by themselves; add a duration, such as duration: 10min"))
	}
	return nil
}

// addSources reads the traces and names the flows. Unless all must be played, models need no end, and flows no packets.
func (p *plan) addSources(ctx context.Context, given *scenario.Scenario, all bool) (err error) {
	if p.scenario, err = given.Resolved(); err != nil {
		return err
	}
	if err := checkPlayable(p.scenario, all); err != nil {
		return err
	}
	p.result.Scenario, p.result.LoadAssumed = p.scenario, !given.Link.HasRate()
	files, err := p.readTraces(ctx)
	if err != nil {
		return err
	}
	played, duration, err := p.shapeTraces(ctx, files)
	if err != nil {
		return err
	}
	p.duration = duration
	for i := range p.scenario.Flows {
		if copies := played[i]; copies != nil {
			err = p.addTrace(i, copies)
		} else {
			err = p.addModel(i)
		}
		if err != nil {
			return p.scenario.Fault(flowKey(i), err)
		}
	}
	if len(p.files) == 0 {
		return nil
	}
	if p.fluid {
		p.first, p.last = p.start, p.start+p.duration
		return nil
	}
	// A trace's mean rate is taken over the whole run, whose ends may be a model's packets.
	for _, s := range p.sources {
		if s.model && s.pour == nil && err == nil {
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
	if !link.Varies() {
		other.steps = nil
	}
	other.result = Result{Scenario: other.scenario, Inputs: p.result.Inputs, Flows: slices.Clone(p.result.Flows)}
	return &other, other.settleRates()
}

// span returns from when and for how long packets arrive, as far as that is known before they do.
func (p *plan) span() (start, length traces.Time) {
	if len(p.files) == 0 {
		return p.start, p.duration
	}
	return p.first, p.last - p.first
}

func (p *plan) spec(flow int) *scenario.Flow { return &p.scenario.Flows[p.entries[flow]] }

func flowKey(entry int) string { return fmt.Sprintf("flows[%d]", entry) }

// stream returns all packets in order of arrival.
func (p *plan) stream(watch func(traces.Stream) traces.Stream) traces.Stream {
	streams := make([]traces.Stream, 0, len(p.sources))
	for _, s := range p.sources {
		if s.pour == nil {
			streams = append(streams, s.play(watch))
		}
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
