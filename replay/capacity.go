package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/overflow"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// DefaultOverflow is the target of a capacity region that is given none.
const DefaultOverflow = 1e-6

// Region is how many on/off sources of each class a link can take.
type Region struct {
	Classes []string
	Target  overflow.Target
	Light   traces.Rate // of the other traffic, which only takes its mean off the link
	Margin  float64     // the K of a simulated overflow, in bytes
	// Points has, for each number of sources of the other classes, the most of the last class, and then one more if the load allows.
	Points []RegionPoint
	Own    *RegionPoint // the scenario's own numbers; nil if their load is not below 1
}

// RegionPoint is some numbers of sources.
type RegionPoint struct {
	Sources []int
	Inside  bool
	// Overflow is a part of the time, and Loss of the input. The measured ones are NaN unless the point was simulated.
	Overflow, Loss                 float64
	MeasuredOverflow, MeasuredLoss float64
	Cause                          string
	// Crowded means that the buffer is too small for the asymptote. The figures are then the rough, low ones of [overflow.Crowd].
	Crowded bool
	noisy   bool
}

// leastShown stands for what is smaller still, since 0 means that the sources cannot exceed the link.
const leastShown = 1e-300

// maxVerified is how many points of a region are simulated, at most.
const maxVerified = 40

// Capacity finds the capacity region of a link with a shared buffer. Its classes are the flows of on/off sources with power-law active periods.
func Capacity(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	j := job{command: "capacity"}
	return deliver(ctx, options, j, func(*outputs) (*Result, error) {
		if s.Link.Rate == 0 || s.Link.Buffer == 0 {
			return nil, s.Fault("link", errors.New("a capacity region is that of one rate and one buffer; give both, such as --rate 10Mbit --buffer 1MB"))
		}
		p, err := newPlan(ctx, s, options, j)
		if err != nil {
			return nil, err
		}
		defer p.close()
		r := new(p.result)
		if slices.ContainsFunc(r.Flows, func(f Flow) bool { return f.Limit > 0 }) {
			return nil, s.Fault("link", errors.New("a capacity region is that of one shared buffer; remove the flows' limits"))
		}
		r.Warnings = nil // those of the scenario's own numbers of sources
		if r.Region, err = p.findRegion(r); err != nil {
			return nil, p.scenario.Fault("flows", fmt.Errorf("%w; a capacity region needs on/off sources with Pareto active periods, and only light traffic beside them", err))
		}
		err = p.verify(ctx, r)
		r.warnOfRegion()
		return r, err
	})
}

// grossMiss is by what factor the simulated points inside a region must miss the target, on average, for a warning.
const grossMiss = 10

func (r *Result) warnOfRegion() {
	var crowded int
	var simulated, sum float64
	for _, at := range r.Region.Points {
		measured := at.MeasuredOverflow
		if r.Region.Target.Loss {
			measured = at.MeasuredLoss
		}
		if at.Crowded || at.noisy {
			crowded++
		}
		if at.Inside && !math.IsNaN(measured) {
			simulated, sum = simulated+1, sum+measured
		}
	}
	if crowded > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("at %d of %d points the sources are so many that their swings overflow the buffer more often than predicted, "+
			"perhaps a hundred times; the true region may be smaller, so check it with --verify", crowded, len(r.Region.Points)))
	}
	if sum > grossMiss*simulated*r.Region.Target.Limit {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the simulated points inside the region come to %.2g on average, far above the target; "+
			"unless a longer --verify lowers that, admit fewer sources", sum/simulated))
	}
}

func (p *plan) findRegion(r *Result) (*Region, error) {
	m, spec := p.multiplex(r), &p.scenario.Capacity
	if m.err != nil {
		return nil, m.err
	}
	if spec.Loss == 0 {
		spec.Overflow = cmp.Or(spec.Overflow, DefaultOverflow)
	}
	region := &Region{
		Classes: m.names, Target: overflow.Target{Limit: cmp.Or(spec.Loss, spec.Overflow), Loss: spec.Loss > 0},
		Light: traces.Rate(m.light), Margin: cmp.Or(float64(p.scenario.Link.Margin), float64(p.scenario.Link.Buffer)/20),
	}
	link := overflow.Multiplexer{Rate: float64(r.Rate), Buffer: float64(p.scenario.Link.Buffer), Light: m.light}
	var own []int
	for _, class := range m.classes {
		link.Sources, own = append(link.Sources, class.Source), append(own, class.Count)
	}
	point := func(sources []int, inside bool) *RegionPoint {
		a, loss, err := link.At(sources)
		if err != nil {
			return nil
		}
		at := &RegionPoint{Sources: sources, Inside: inside, Overflow: a.Overflow(), Loss: loss, MeasuredOverflow: math.NaN(), MeasuredLoss: math.NaN()}
		if crowd, lost := link.CrowdAt(sources); a.Crowded(crowd) {
			at.Overflow, at.Loss, at.Crowded, at.Cause = crowd, lost, true, "caused by many sources at once, so these figures are rough and low"
		} else if a.Cause != nil {
			at.Cause = m.cause(a)
		}
		classes := slices.Clone(m.classes)
		for k, n := range sources {
			classes[k].Count = n
		}
		if at.noisy = overflow.Noisy(classes); a.Cause != nil {
			at.Overflow, at.Loss = max(at.Overflow, leastShown), max(at.Loss, leastShown)
		}
		return at
	}
	boundary, err := link.Region(region.Target)
	inside := false
	for _, most := range boundary {
		beyond := slices.Clone(most)
		beyond[len(beyond)-1]++
		for _, at := range []*RegionPoint{point(most, true), point(beyond, false)} {
			if at != nil {
				region.Points = append(region.Points, *at)
			}
		}
		inside = inside || slices.EqualFunc(own, most, func(own, most int) bool { return own <= most })
	}
	region.Own = point(own, inside)
	return region, err
}

// verify simulates evenly chosen pairs of points on either side of the boundary, as fluid.
func (p *plan) verify(ctx context.Context, r *Result) error {
	duration, region := traces.Time(p.scenario.Capacity.Verify), r.Region
	if duration == 0 {
		return nil
	}
	var chosen []*RegionPoint
	for i, pairs, every := 0, -1, (len(region.Points)-1)/maxVerified+1; i < len(region.Points); i++ {
		if region.Points[i].Inside {
			pairs++
		}
		if pairs%every == 0 {
			chosen = append(chosen, &region.Points[i])
		}
	}
	classes, faults := p.multiplex(r).classes, make([]error, len(chosen))
	err := eachInParallel(ctx, len(chosen), func(i int) {
		at := chosen[i]
		sources := make([][]traces.Phases, 1)
		for k, n := range at.Sources {
			if c := classes[k]; n > 0 {
				more, _ := synth.OnOff{Sources: n, Peak: traces.Rate(c.Peak), Active: c.Active, Idle: c.Idle}.Fluid(synth.Random(p.scenario.Seed, region.Classes[k]))
				sources[0] = append(sources[0], more...)
			}
		}
		var queue *fluid.Reservoir
		if queue, faults[i] = fluid.NewReservoir(r.Rate-region.Light, fluid.Buffer{Size: float64(p.scenario.Link.Buffer), Margin: region.Margin}, 0, tail.LowestLevel); queue == nil {
			return
		}
		changes, batch := traces.NewChanges(sources, 0, duration), make([]traces.Change, batchSize)
		for n := changes.Read(batch); n > 0 && ctx.Err() == nil; n = changes.Read(batch) {
			for _, c := range batch[:n] {
				queue.Pour(c.Time, c.Rate)
			}
		}
		m, seconds := queue.Close(0, traces.Instant{Base: duration}), duration.SecondsSince(0)
		_, nearly := queue.FullSeconds()
		at.MeasuredOverflow, at.MeasuredLoss = nearly/seconds, m.LostBytes/max(float64(m.Bytes)+float64(region.Light)*seconds, 1)
	})
	return cmp.Or(err, errors.Join(faults...))
}

func (r *Result) capacityRows(yield func(results.CapacityRow) bool) {
	for i := range r.Region.Points {
		at := &r.Region.Points[i]
		for k, n := range at.Sources {
			if !yield(results.CapacityRow{
				Point: int64(i), Flow: r.Region.Classes[k], Sources: int64(n), Inside: at.Inside, Crowded: at.Crowded, Overflow: at.Overflow, Loss: at.Loss,
				MeasuredOverflow: unlessNaN(&at.MeasuredOverflow), MeasuredLoss: unlessNaN(&at.MeasuredLoss),
			}) {
				return
			}
		}
	}
}
