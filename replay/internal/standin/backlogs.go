package standin

import (
	"context"
	"math"
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/traces"
)

// backlogs are 99% backlogs, with one for each load.
type backlogs struct {
	byFlow [][]float64
	whole  []float64 // of all flows together
}

// measure serves each flow alone at its mean rate over each load, and likewise all flows together.
// Like a replay, it measures from the first arrival until the queue of all flows is empty.
func measure(ctx context.Context, packets traces.Stream, meanRates []traces.Rate, loads []float64) (backlogs, error) {
	var total traces.Rate
	for _, rate := range meanRates {
		total += rate
	}
	whole, err := newQueues(total, loads)
	if err != nil {
		return backlogs{}, err
	}
	// A single flow's queues are those of all flows.
	byFlow := make([]queues, len(meanRates))
	if len(meanRates) > 1 {
		for i, rate := range meanRates {
			if byFlow[i], err = newQueues(rate, loads); err != nil {
				return backlogs{}, err
			}
		}
	}
	first := traces.Never
	err = traces.Each(tracefile.Cancellable(ctx, packets), func(batch []traces.Packet) error {
		first = min(first, batch[0].Time)
		for _, p := range joinSimultaneous(batch) {
			whole.arrive(p)
			byFlow[p.Flow].arrive(p)
		}
		return nil
	})
	if err != nil {
		return backlogs{}, err
	}
	measured := backlogs{whole: whole.close(first, whole)}
	if len(meanRates) == 1 {
		measured.byFlow = [][]float64{measured.whole}
		return measured, nil
	}
	for _, own := range byFlow {
		measured.byFlow = append(measured.byFlow, own.close(first, whole))
	}
	return measured, nil
}

// joinSimultaneous overwrites a batch with one packet for each that a flow sends at one instant, such as a frame's.
// That leaves the backlog as it is, and saves most of the work on a film.
func joinSimultaneous(batch []traces.Packet) []traces.Packet {
	joined := batch[:1]
	for _, p := range batch[1:] {
		last := &joined[len(joined)-1]
		if p.Time == last.Time && p.Flow == last.Flow && p.Bytes <= math.MaxInt32-last.Bytes {
			last.Bytes += p.Bytes
		} else {
			joined = append(joined, p)
		}
	}
	return joined
}

// queues serve the same packets, each at one of the loads.
type queues []*fluid.Queue

func newQueues(meanRate traces.Rate, loads []float64) (q queues, err error) {
	q = make(queues, len(loads))
	for i, load := range loads {
		if q[i], err = fluid.NewQueue(meanRate / traces.Rate(load)); err != nil {
			return nil, err
		}
	}
	return q, nil
}

func (q queues) arrive(p traces.Packet) {
	for _, queue := range q {
		queue.Arrive(p)
	}
}

// close returns the 99% backlogs from the first arrival until the link's queues are empty. Without any, they are 0.
func (q queues) close(first traces.Time, link queues) []float64 {
	percentiles := make([]float64, len(q))
	if first == traces.Never {
		return percentiles
	}
	for i, queue := range q {
		percentiles[i], _ = queue.Close(first, link[i].End()).Backlog.Quantile(0.99)
	}
	return percentiles
}

// atLoad returns the backlogs that several runs had at one load, in rising order.
func atLoad(runs [][]float64, load int) []float64 {
	values := make([]float64, len(runs))
	for i, run := range runs {
		values[i] = run[load]
	}
	slices.Sort(values)
	return values
}

// median takes an odd number of sorted values.
func median(sorted []float64) float64 { return sorted[len(sorted)/2] }
