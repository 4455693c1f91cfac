package simulate

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/theory/twostate"
	"github.com/fairtail/fairtail/traces"
)

// arrivals measures the input without serving the link. It is one stage, and the flows alone have more.
type arrivals struct {
	census traces.Census
	alone  *aloneQueues
	// total is one queue of all flows. Where the link is not served, it tells when that would be empty.
	total *fluid.Queue
	// rates is nil unless the link is served.
	rates *inputRates

	// Each of the bins sums the input over intervals of one width, for one of the runs or for the slotted queue.
	bins    []*traces.Bins
	runs    []*twostate.Runs
	slotted *fluid.Slotted

	fluid fluidSum
}

func newArrivals(in *input.Input, want request) (a *arrivals, err error) {
	a = new(arrivals)
	if a.alone, err = newAloneQueues(in, want); err != nil {
		return nil, err
	}
	if want.bounds && in.HasTraces() && in.Link.Schedule == nil {
		a.watchLongBursts(in)
	}
	if !want.link {
		a.total, err = fluid.NewQueue(in.Link.Rate)
		return a, err
	}
	a.rates = newInputRates(in)
	if in.Fluid {
		a.fluid.rates = make([]traces.Rate, len(in.Flows))
	}
	if slot := traces.Time(in.Scenario.Link.Slot); slot > 0 {
		if a.slotted, err = fluid.NewSlotted(in.Link.Rate, in.Link.Buffer, slot, in.LowestLevel()); err != nil {
			return nil, err
		}
		start, _ := in.Span()
		a.bins = append(a.bins, traces.NewBins(start, slot, a.slotted.Add))
	}
	return a, nil
}

// burstScales are the widths of the intervals in which long bursts are sought, in times of the largest packet.
var burstScales = []float64{16, 128, 1024, 8192}

// watchLongBursts notes the runs of intervals whose input is above the link's rate. They give a lower bound.
func (a *arrivals) watchLongBursts(in *input.Input) {
	start, length := in.Span()
	rate := float64(in.Link.Rate)
	for _, packets := range burstScales {
		nanoseconds := packets * float64(in.LargestPacket) / rate * 1e9
		if nanoseconds >= 1 && nanoseconds < float64(length) {
			width := traces.Time(nanoseconds)
			runs := twostate.NewRuns(rate, width.SecondsSince(0))
			a.runs = append(a.runs, runs)
			a.bins = append(a.bins, traces.NewBins(start, width, runs.Add))
		}
	}
}

func (a *arrivals) add(b *batch) error {
	a.census.Add(b.packets)
	totalRates := a.fluid.after(b.changes)
	for _, bins := range a.bins {
		bins.Add(b.packets)
		for i, change := range b.changes {
			bins.Pour(change.Time, totalRates[i])
		}
	}
	if a.rates != nil {
		a.rates.add(b, totalRates)
	}
	if a.total != nil {
		for _, packet := range b.packets {
			a.total.Arrive(packet)
		}
	}
	return nil
}

// closeBins ends the last interval of each width with the run.
func (a *arrivals) closeBins(end traces.Instant) {
	// A queue may drain for centuries, so the end is kept from overflowing.
	room := float64(traces.Never-max(end.Base, 0)) / 2
	at := end.Base + traces.Time(min(end.After*1e9, room))
	for _, bins := range a.bins {
		bins.Close(at)
	}
	for _, runs := range a.runs {
		runs.Add(0, 1) // an empty interval ends a run that is still open
	}
}

// fluidSum follows the rate of all fluid together.
type fluidSum struct {
	rates []traces.Rate // by flow
	sum   traces.Rate
	sums  []traces.Rate
}

// after returns the sum after each of some changes. The slice is valid until the next call.
func (f *fluidSum) after(changes []traces.Change) []traces.Rate {
	f.sums = f.sums[:0]
	for _, change := range changes {
		f.sum = max(f.sum+(change.Rate-f.rates[change.Flow]), 0) // rounding could take it below 0
		f.rates[change.Flow] = change.Rate
		f.sums = append(f.sums, f.sum)
	}
	return f.sums
}
