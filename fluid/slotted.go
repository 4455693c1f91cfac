package fluid

import (
	"math"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Slotted is a single queue in discrete time. In each slot, a bytes arrive and c bytes can be served, and the backlog q
// follows Lindley's recursion with a buffer of B bytes: q ← min(max(q + a − c, 0), B). The backlog at a slot's end
// counts for the whole slot.
type Slotted struct {
	slotSeconds      float64
	service          float64 // c
	size             float64 // B
	backlog          float64 // q
	slots, fullSlots int64
	account
}

// NewSlotted returns an empty queue whose slots have the given length. Its tail has its levels from lowest bytes up.
func NewSlotted(rate traces.Rate, buffer Buffer, slot traces.Time, lowest float64) (*Slotted, error) {
	// Checking the product also refuses a slot that is not above 0.
	if err := checkSingleQueue(rate*traces.Rate(slot), buffer, lowest); err != nil {
		return nil, err
	}
	q := &Slotted{slotSeconds: slot.SecondsSince(0), size: unlimitedIfZero(buffer.Size)}
	q.service = float64(rate) * q.slotSeconds
	q.meter.TrackFrom(lowest)
	return q, nil
}

// Add takes the next slots, in each of which the given bytes arrive.
func (q *Slotted) Add(bytes float64, slots int64) {
	q.fluidBytes += bytes * float64(slots)
	q.slots += slots
	// Once the queue is empty and stays so, the remaining slots have nothing to measure.
	for ; slots > 0 && (q.backlog > 0 || bytes > q.service); slots-- {
		next := atLeastZero(q.backlog + bytes - q.service)
		q.backlog = math.Min(next, q.size)
		if next >= q.size {
			q.lostBytes = q.lostBytes + next - q.size
			q.fullSlots++
		}
		q.meter.Hold(q.backlog, q.slotSeconds)
		q.meter.Occupy(q.backlog * q.slotSeconds)
		q.meter.Reach(q.backlog)
		if next == 0 {
			q.meter.Idle()
		}
	}
}

// Close returns the measurements over all slots, and the fraction of them that ended with a full buffer.
func (q *Slotted) Close() (m tail.Measurement, full float64) {
	q.meter.Idle()
	m = q.measure(float64(q.slots) * q.slotSeconds)
	return m, float64(q.fullSlots) / float64(max(q.slots, 1))
}
