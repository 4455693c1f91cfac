package fluid

import (
	"math"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Slotted is a single queue in discrete time: q ← min(max(q + a − c, 0), B), where a
// arrives and c is served in a slot. The backlog at a slot's end counts for the whole slot.
type Slotted struct {
	seconds, service, size float64 // of a slot, and the buffer
	backlog                float64
	slots, full            int64
	account
}

// NewSlotted returns an empty queue whose slots have the given length. Its tail has its levels from lowest bytes up.
func NewSlotted(rate traces.Rate, buffer Buffer, slot traces.Time, lowest float64) (*Slotted, error) {
	if _, err := NewReservoir(rate*traces.Rate(slot), buffer, 0, lowest); err != nil {
		return nil, err
	}
	q := &Slotted{seconds: slot.SecondsSince(0), size: unlimitedIfZero(buffer.Size)}
	q.service = float64(rate) * q.seconds
	q.meter.TrackFrom(lowest)
	return q, nil
}

// Add takes the next slots, in each of which the given bytes arrive.
func (q *Slotted) Add(bytes float64, slots int64) {
	q.poured, q.slots = q.poured+bytes*float64(slots), q.slots+slots
	for ; slots > 0 && (q.backlog > 0 || bytes > q.service); slots-- {
		next := atLeastZero(q.backlog + bytes - q.service)
		if q.backlog = math.Min(next, q.size); next >= q.size {
			q.lost, q.full = q.lost+next-q.size, q.full+1
		}
		q.meter.Hold(q.backlog, q.seconds)
		q.meter.Occupy(q.backlog * q.seconds)
		if q.meter.Reach(q.backlog); next == 0 {
			q.meter.Idle()
		}
	}
}

// Close returns the measurements over all slots, and the fraction of them that ended with a full buffer.
func (q *Slotted) Close() (m tail.Measurement, full float64) {
	q.meter.Idle()
	return q.measure(float64(q.slots) * q.seconds), float64(q.full) / float64(max(q.slots, 1))
}
