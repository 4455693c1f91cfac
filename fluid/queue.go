package fluid

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Queue is a first-in, first-out queue with a constant rate and an unlimited buffer.
type Queue struct {
	workload workload
	meter    tail.Meter

	cuts                 []tail.Block // each from the start
	start, nextCut, step traces.Time
}

// NewQueue returns an empty queue.
func NewQueue(rate traces.Rate) (*Queue, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	q := &Queue{workload: newWorkload(rate), nextCut: math.MaxInt64}
	q.meter.Track()
	return q, nil
}

// Arrive adds a packet, which must not be earlier than the one before.
func (q *Queue) Arrive(p traces.Packet) {
	w := &q.workload
	backlog := w.at(p.Time)
	if backlog <= Tolerance*float64(w.busyBytes) && w.busyBytes > 0 {
		w.busyBytes = 0
		if q.meter.Idle(); p.Time >= q.nextCut {
			q.cut(p.Time)
		}
	}
	q.meter.Deliver(w.add(p, backlog, &q.meter) / w.rate)
}

// KeepBlocks makes the queue keep its backlog's tail in blocks from start on. A block
// ends where the first busy period begins after a multiple of the given length.
func (q *Queue) KeepBlocks(start, length traces.Time) {
	q.start, q.step, q.nextCut = start, max(length, 1), start+length
}

func (q *Queue) cut(now traces.Time) {
	seconds := now.SecondsSince(q.start)
	q.cuts = append(q.cuts, tail.Block{Seconds: seconds, Tail: q.meter.BacklogTail(seconds)})
	q.nextCut = now + min(q.step-(now-q.start)%q.step, math.MaxInt64-max(now, 0))
}

// Blocks returns the blocks of [Queue.KeepBlocks], given the tail that [Queue.Close] measured and its window in seconds.
func (q *Queue) Blocks(whole tail.Curve, window float64) []tail.Block {
	blocks := append(slices.Clone(q.cuts), tail.Block{Seconds: window, Tail: whole})
	for i := len(blocks) - 1; i > 0; i-- {
		upTo, before := blocks[i], blocks[i-1]
		own := tail.Block{Seconds: upTo.Seconds - before.Seconds, Tail: slices.Clone(upTo.Tail)}
		for k := range own.Tail {
			p, earlier := &own.Tail[k], before.Tail[min(k, len(before.Tail)-1)]
			p.CCDF = max(p.CCDF*upTo.Seconds-earlier.CCDF*before.Seconds, 0) / own.Seconds
			if p.Excursions -= earlier.Excursions; p.Excursions == 0 || own.Seconds <= 0 {
				p.CCDF = 0
			}
		}
		blocks[i] = own
	}
	return blocks
}

// End returns when the queue will be empty if nothing more arrives.
func (q *Queue) End() traces.Instant {
	w := &q.workload
	return traces.Instant{Base: w.busyStart, After: float64(w.busyBytes) / w.rate}
}

// Close measures the queue over a window that began at start and ends at end,
// after the last arrival. What is still queued then adds no more time to the
// backlog's tail, but its delay counts in full.
func (q *Queue) Close(start traces.Time, end traces.Instant) tail.Measurement {
	w := &q.workload
	if left := w.at(end.Base) - w.rate*end.After; left > 0 && w.busyBytes > 0 {
		q.meter.Bend(left, -w.pace)
		q.meter.Occupy(-left * left / 2 * w.pace)
	}
	q.meter.Idle()
	return q.meter.Measure(end.SecondsSince(traces.Instant{Base: start}))
}

// workload is the backlog of any server that works at a constant rate whenever
// it has something to do. It is computed afresh from the start of the busy
// period, so that no error adds up.
type workload struct {
	rate, pace float64 // bytes per second, and seconds per byte
	busyStart  traces.Time
	busyBytes  int64 // arrived since then; set it to 0 when the server is empty
}

func newWorkload(rate traces.Rate) workload {
	return workload{rate: float64(rate), pace: 1 / float64(rate)}
}

// at returns the backlog, which is negative once the server has run empty.
func (w *workload) at(now traces.Time) float64 {
	return float64(w.busyBytes) - w.rate*now.SecondsSince(w.busyStart)
}

// add puts a packet on top of a backlog, and returns their sum. It tells the
// meter all that the packet adds to the path until the server is empty.
func (w *workload) add(p traces.Packet, backlog float64, meter *tail.Meter) float64 {
	if w.busyBytes == 0 {
		w.busyStart, backlog = p.Time, 0
	} else {
		meter.Bend(backlog, -w.pace)
	}
	bytes := float64(p.Bytes)
	w.busyBytes += int64(p.Bytes)
	meter.Bend(backlog+bytes, w.pace)
	meter.Occupy(bytes * (backlog + bytes/2) * w.pace)
	meter.Arrive(p.Bytes, backlog+bytes)
	return backlog + bytes
}
