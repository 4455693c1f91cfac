package replay

import (
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

const (
	// stretches is into how many parts the series divides the time in which packets arrive.
	stretches = 400
	// moments is into how many parts a stretch is divided for its peak rate.
	moments   = 16
	maxSeries = 32
)

// Series is a flow's backlog and input over time, thinned so that peaks survive.
type Series struct {
	Flow   string
	System System
	Step   float64       // seconds in a stretch
	Points []SeriesPoint // those stretches in which any packet arrived
}

// SeriesPoint is one stretch of time.
type SeriesPoint struct {
	Time       float64 // seconds from the first arrival to its start
	MaxBacklog float64
	// PeakRate is the highest input over a sixteenth of the stretch, or of fluid at any instant.
	MeanRate, PeakRate traces.Rate
}

// timeGrid divides the run into stretches. The last has no end.
type timeGrid struct{ start, step traces.Time }

func (p *plan) grid() timeGrid {
	start, length := p.span()
	return timeGrid{start, (length/(stretches*moments) + 1) * moments}
}

func (g timeGrid) stretch(t traces.Time) int { return int(min((t-g.start)/g.step, stretches-1)) }

func (g timeGrid) begin(stretch int) traces.Time {
	if stretch == stretches {
		return traces.Never
	}
	return g.start + traces.Time(stretch)*g.step
}

// seriesFlows returns the flows that have a series.
func (p *plan) seriesFlows() []int {
	flows := slices.Clone(p.largestTracked[:min(len(p.largestTracked), maxSeries)])
	if len(p.result.Flows) > 1 || len(flows) == 0 {
		flows = append(flows, fluid.AllFlows)
	}
	return flows
}

// peakKeeper notes some flows' largest backlogs in each stretch.
type peakKeeper struct {
	flows []int
	peak  func(flow int) float64
	peaks [][]float64 // by flow, in the order of the stretches
	open  bool
}

// around returns a stage that does the given one, and looks at the peaks before and after.
func (k *peakKeeper) around(work stage) stage {
	k.peaks = make([][]float64, len(k.flows))
	note := func() {
		for i, flow := range k.flows {
			k.peaks[i] = append(k.peaks[i], k.peak(flow))
		}
	}
	return func(p *parcel) error {
		// A stretch of fluid ends once it is served; one of packets, before the next packet is.
		ends := k.open && (p.opens >= 0 || p.last)
		if ends && p.packets != nil {
			note()
		}
		err := work(p)
		if ends && p.packets == nil {
			note()
		} else if p.opens >= 0 {
			for _, flow := range k.flows {
				k.peak(flow)
			}
		}
		k.open = k.open || p.opens >= 0
		return err
	}
}

// inputKeeper notes some flows' input in each stretch.
type inputKeeper struct {
	grid    timeGrid
	stretch int
	moment  traces.Time // its end
	slots   []int8      // by flow: its place in inputs, from 1; the last place is for all flows
	inputs  []input
	points  [][]SeriesPoint
}

type input struct {
	bytes, recent float64 // in the stretch before this moment, and in it
	rate, peak    float64
	since         traces.Time // of the rate
}

func newInputKeeper(grid timeGrid, flows []int, all int) *inputKeeper {
	k := &inputKeeper{grid: grid, stretch: -1, slots: make([]int8, all), inputs: make([]input, len(flows)+2), points: make([][]SeriesPoint, len(flows))}
	for i, flow := range flows {
		if flow != fluid.AllFlows {
			k.slots[flow] = int8(i + 1)
		}
	}
	return k
}

func (k *inputKeeper) total() *input { return &k.inputs[len(k.inputs)-1] }

func (in *input) pour(at traces.Time, rate float64) {
	in.bytes, in.since = in.bytes+in.rate*at.SecondsSince(in.since), at
	in.rate, in.peak = rate, max(in.peak, rate)
}

func (k *inputKeeper) endMoment() {
	total := k.total()
	for i := range k.inputs {
		in := &k.inputs[i]
		if in != total {
			total.recent += in.recent
		}
		in.bytes, in.peak, in.recent = in.bytes+in.recent, max(in.peak, in.recent/(k.grid.step/moments).SecondsSince(0)), 0
	}
}

func (k *inputKeeper) endStretch(at traces.Time, flows []int) {
	k.endMoment()
	for i := range k.inputs {
		k.inputs[i].pour(at, k.inputs[i].rate)
	}
	for i, flow := range flows {
		in := &k.inputs[i+1]
		if flow == fluid.AllFlows {
			in = k.total()
		}
		seconds := k.grid.step.SecondsSince(0)
		k.points[i] = append(k.points[i], SeriesPoint{Time: float64(k.stretch) * seconds, MeanRate: traces.Rate(in.bytes / seconds), PeakRate: traces.Rate(in.peak)})
	}
	for i := range k.inputs {
		k.inputs[i].bytes, k.inputs[i].peak = 0, k.inputs[i].rate
	}
}

// add takes a parcel, and the rate of all fluid after each of its changes.
func (k *inputKeeper) add(p *parcel, flows []int, totals []traces.Rate) {
	if k.stretch >= 0 && (p.opens >= 0 || p.last) {
		k.endStretch(p.at, flows)
	}
	if p.opens >= 0 {
		k.stretch, k.moment = p.opens, p.at
	}
	for _, packet := range p.packets {
		if packet.Time >= k.moment {
			k.endMoment()
			step := k.grid.step / moments
			k.moment = packet.Time + step - (packet.Time-k.grid.start)%step
		}
		k.inputs[k.slots[packet.Flow]].recent += float64(packet.Bytes)
	}
	for i, c := range p.changes {
		k.inputs[k.slots[c.Flow]].pour(c.Time, float64(c.Rate))
		k.total().pour(c.Time, float64(totals[i]))
	}
}
