package simulate

import (
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// inputRates notes some flows' mean and peak input in each stretch of the time series.
type inputRates struct {
	flows  []int
	points [][]result.SeriesPoint // in the order of flows

	// meters has first one for all flows without a series, which spares a branch for each packet.
	// Then come one for each of flows, and one for the total.
	meters  []rateMeter
	meterOf []int8 // by flow number

	grid       timeGrid
	stretch    int
	momentEnds traces.Time
}

// rateMeter sums the input of one stretch.
type rateMeter struct {
	bytes       float64 // before this moment
	momentBytes float64 // of packets in this moment
	peak        float64
	fluidRate   float64
	fluidSince  traces.Time
}

func newInputRates(in *input.Input) *inputRates {
	flows := seriesFlows(in)
	r := &inputRates{
		flows:   flows,
		points:  make([][]result.SeriesPoint, len(flows)),
		meters:  make([]rateMeter, len(flows)+2),
		meterOf: make([]int8, len(in.Flows)),
		grid:    newTimeGrid(in),
		stretch: noStretch,
	}
	for i, flow := range flows {
		if flow != WholeLink {
			r.meterOf[flow] = int8(i + 1)
		}
	}
	return r
}

func (r *inputRates) total() *rateMeter { return &r.meters[len(r.meters)-1] }

// add takes a batch, and the rate of all fluid after each of its changes.
func (r *inputRates) add(b *batch, totalRates []traces.Rate) {
	opens := b.opens != noStretch
	if r.stretch != noStretch && (opens || b.last) {
		r.endStretch(b.at)
	}
	if opens {
		r.stretch = b.opens
		r.momentEnds = b.at
	}
	for _, packet := range b.packets {
		if packet.Time >= r.momentEnds {
			r.endMoment()
			moment := r.grid.moment()
			r.momentEnds = packet.Time + moment - (packet.Time-r.grid.start)%moment
		}
		r.meters[r.meterOf[packet.Flow]].momentBytes += float64(packet.Bytes)
	}
	for i, change := range b.changes {
		r.meters[r.meterOf[change.Flow]].changeRate(change.Time, float64(change.Rate))
		r.total().changeRate(change.Time, float64(totalRates[i]))
	}
}

func (m *rateMeter) changeRate(at traces.Time, rate float64) {
	m.bytes += m.fluidRate * at.SecondsSince(m.fluidSince)
	m.fluidRate, m.fluidSince = rate, at
	m.peak = max(m.peak, rate)
}

func (r *inputRates) endMoment() {
	seconds := r.grid.moment().SecondsSince(0)
	total := r.total()
	for i := range r.meters {
		m := &r.meters[i]
		if m != total {
			total.momentBytes += m.momentBytes
		}
		m.bytes += m.momentBytes
		m.peak = max(m.peak, m.momentBytes/seconds)
		m.momentBytes = 0
	}
}

func (r *inputRates) endStretch(at traces.Time) {
	r.endMoment()
	for i := range r.meters {
		r.meters[i].changeRate(at, r.meters[i].fluidRate) // counts the fluid up to here
	}
	seconds := r.grid.step.SecondsSince(0)
	for i, flow := range r.flows {
		m := r.total()
		if flow != WholeLink {
			m = &r.meters[r.meterOf[flow]]
		}
		r.points[i] = append(r.points[i], result.SeriesPoint{
			Time:     float64(r.stretch) * seconds,
			MeanRate: traces.Rate(m.bytes / seconds),
			PeakRate: traces.Rate(m.peak),
		})
	}
	for i := range r.meters {
		r.meters[i].bytes = 0
		r.meters[i].peak = r.meters[i].fluidRate
	}
}
