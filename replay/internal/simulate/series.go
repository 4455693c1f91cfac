package simulate

import (
	"slices"

	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// A time series has a point for each stretch of the run. The peak rate of a stretch is that of its busiest moment.
const (
	stretches         = 400
	momentsPerStretch = 16
	// maxSeries is how many flows, the largest first, have a series.
	maxSeries = 32
)

// timeGrid divides the time in which packets arrive into stretches. The last has no end.
type timeGrid struct{ start, step traces.Time }

func newTimeGrid(in *input.Input) timeGrid {
	start, length := in.Span()
	moment := length/(stretches*momentsPerStretch) + 1
	return timeGrid{start: start, step: moment * momentsPerStretch}
}

func (g timeGrid) moment() traces.Time { return g.step / momentsPerStretch }

func (g timeGrid) stretchAt(t traces.Time) int { return int(min((t-g.start)/g.step, stretches-1)) }

func (g timeGrid) endOf(stretch int) traces.Time {
	if stretch == stretches-1 {
		return traces.Never
	}
	return g.start + traces.Time(stretch+1)*g.step
}

// seriesFlows returns the flows that have a series. The whole link has one unless a single flow's says the same.
func seriesFlows(in *input.Input) []int {
	flows := slices.Clone(in.Tracked[:min(len(in.Tracked), maxSeries)])
	if len(in.Flows) > 1 || len(flows) == 0 {
		flows = append(flows, WholeLink)
	}
	return flows
}

// series joins the input and the backlog of each stretch. They come from different stages.
func series(r *result.Result, system result.System, rates *inputRates, peaks *backlogPeaks) []result.Series {
	var all []result.Series
	for i, flow := range rates.flows {
		name := r.Link.Name
		if flow != WholeLink {
			name = r.Flows[flow].Name
		}
		points := rates.points[i]
		for k := range points {
			points[k].MaxBacklog = peaks.byFlow[i][k]
		}
		step := rates.grid.step.SecondsSince(0)
		all = append(all, result.Series{Flow: name, System: system, Step: step, Points: points})
	}
	return all
}

// peakMeter is a system that can tell a flow's largest backlog since it was last asked.
type peakMeter interface {
	Peak(flow int) float64
}

// backlogPeaks notes some flows' largest backlogs in each stretch.
type backlogPeaks struct {
	flows     []int
	byFlow    [][]float64 // in the order of flows, and then of the stretches
	inStretch bool
}

func newBacklogPeaks(flows []int) *backlogPeaks {
	return &backlogPeaks{flows: flows, byFlow: make([][]float64, len(flows))}
}

// around returns a stage that does a system's own, and asks for its peaks where a stretch ends.
func (p *backlogPeaks) around(serve stage, system peakMeter) stage {
	return func(b *batch) error {
		opens := b.opens != noStretch
		closes := p.inStretch && (opens || b.last)
		p.inStretch = p.inStretch || opens

		// A packet in the batch belongs to the new stretch. A batch without one serves the old stretch to its end.
		if closes && len(b.packets) > 0 {
			p.note(system)
		}
		err := serve(b)
		switch {
		case closes && len(b.packets) == 0:
			p.note(system)
		case opens:
			p.forget(system) // the backlog may have fallen since the old stretch ended
		}
		return err
	}
}

// append adds the peaks of the next section, which begins within the last stretch of this one.
func (p *backlogPeaks) append(later *backlogPeaks) {
	for i, added := range later.byFlow {
		own := p.byFlow[i]
		own[len(own)-1] = max(own[len(own)-1], added[0])
		p.byFlow[i] = append(own, added[1:]...)
	}
}

func (p *backlogPeaks) note(system peakMeter) {
	for i, flow := range p.flows {
		p.byFlow[i] = append(p.byFlow[i], system.Peak(flow))
	}
}

func (p *backlogPeaks) forget(system peakMeter) {
	for _, flow := range p.flows {
		system.Peak(flow)
	}
}
