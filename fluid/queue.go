package fluid

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Queue is a first-in, first-out queue with a constant rate and an unlimited buffer.
type Queue struct {
	workload workload
	meter    tail.Meter
}

// NewQueue returns an empty queue.
func NewQueue(rate traces.Rate) (*Queue, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	q := &Queue{workload: workload{rate: float64(rate)}}
	q.meter.Track()
	return q, nil
}

// Arrive adds a packet, which must not be earlier than the one before.
func (q *Queue) Arrive(p traces.Packet) {
	w := &q.workload
	w.drainTo(traces.Instant{Base: p.Time}, &q.meter)
	if w.backlog <= Tolerance*float64(w.busyBytes) {
		w.flush(&q.meter)
	}
	w.add(p, &q.meter)
	q.meter.Deliver(w.backlog / w.rate)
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
	q.workload.drainTo(end, &q.meter)
	q.meter.Idle()
	return q.meter.Measure(end.SecondsSince(traces.Instant{Base: start}))
}

// workload is the backlog of any server that works at a constant rate whenever
// it has something to do. It is computed afresh from the start of the busy
// period, so that no error adds up.
type workload struct {
	rate      float64
	busyStart traces.Time
	busyBytes int64
	backlog   float64
	elapsed   float64 // seconds from busyStart until backlog was right
}

func (w *workload) drainTo(now traces.Instant, meter *tail.Meter) {
	if w.backlog == 0 {
		return
	}
	elapsed := now.Base.SecondsSince(w.busyStart) + now.After
	backlog, seconds := float64(w.busyBytes)-w.rate*elapsed, elapsed-w.elapsed
	if backlog <= 0 {
		backlog, seconds = 0, w.backlog/w.rate
	}
	w.fall(backlog, seconds, meter)
	w.elapsed = elapsed
}

func (w *workload) fall(to, seconds float64, meter *tail.Meter) {
	meter.Move(w.backlog, to, seconds)
	meter.Occupy((w.backlog + to) / 2 * seconds)
	w.backlog = to
}

// flush serves what is left and ends the busy period.
func (w *workload) flush(meter *tail.Meter) {
	w.fall(0, w.backlog/w.rate, meter)
	w.busyBytes = 0
	meter.Idle()
}

func (w *workload) add(p traces.Packet, meter *tail.Meter) {
	if w.busyBytes == 0 {
		w.busyStart, w.elapsed = p.Time, 0
	}
	w.busyBytes += int64(p.Bytes)
	w.backlog += float64(p.Bytes)
	meter.Arrive(p.Bytes, w.backlog)
}
