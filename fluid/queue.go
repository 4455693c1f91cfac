package fluid

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Queue is a first-in, first-out queue with a constant rate and an unlimited buffer.
type Queue struct {
	workload workload
	meter    tail.Meter
	blocks
}

// NewQueue returns an empty queue.
func NewQueue(rate traces.Rate) (*Queue, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	q := &Queue{workload: newWorkload(rate), blocks: blocks{nextCut: traces.Never}}
	q.meter.Track()
	return q, nil
}

// Arrive adds a packet, which must not be earlier than the one before.
func (q *Queue) Arrive(p traces.Packet) {
	w := &q.workload
	backlog := w.at(p.Time)
	if backlog <= Tolerance*float64(w.busyBytes) || w.busyBytes == 0 { // the packet finds the queue empty
		if w.busyBytes > 0 {
			q.meter.Idle()
			if p.Time >= q.nextCut {
				q.cut(p.Time, &q.meter)
			}
		}
		backlog = 0
		w.restart(p.Time)
	}
	backlog = w.add(p, backlog, &q.meter)
	q.meter.Deliver(backlog / w.rate) // it leaves when all that is now queued has been served
}

// End returns when the queue will be empty if nothing more arrives.
func (q *Queue) End() traces.Instant {
	w := &q.workload
	return traces.Instant{Base: w.busyStart, After: float64(w.busyBytes) / w.rate}
}

// Close measures the queue over a window from start to end. The end must not be before the last arrival. What is still
// queued then adds no more time to the backlog's tail, but its delay counts in full.
func (q *Queue) Close(start traces.Time, end traces.Instant) tail.Measurement {
	w := &q.workload
	if left := w.at(end.Base) - w.rate*end.After; left > 0 && w.busyBytes > 0 {
		// The meter has been told of the path down to 0, so the part beyond the end is taken back.
		q.meter.Bend(left, -w.secondsPerByte)
		q.meter.Occupy(-left * left / 2 * w.secondsPerByte)
	}
	q.meter.Idle()
	return q.meter.Measure(end.SecondsSince(traces.Instant{Base: start}))
}
