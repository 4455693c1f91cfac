package fluid

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Reservoir is a single queue with a constant rate and any buffer, for fluid, packets or both.
// A packet loses the part that does not fit. For packets and an unlimited buffer, a [Queue] is quicker.
type Reservoir struct {
	rate, size, margin float64
	now                traces.Time
	backlog, input     float64
	full, nearly       float64 // seconds
	account
	blocks
}

// NewReservoir returns a queue that is empty at start. Its tail has its levels from lowest bytes up.
func NewReservoir(rate traces.Rate, buffer Buffer, start traces.Time, lowest float64) (*Reservoir, error) {
	if _, err := (Link{Rate: rate, Buffer: buffer}).Normalised(); err != nil {
		return nil, err
	}
	if !(lowest > 0) {
		return nil, fmt.Errorf("the lowest level is %v; it must be above 0", lowest)
	}
	r := &Reservoir{rate: float64(rate), size: unlimitedIfZero(buffer.Size), margin: buffer.Margin, now: start, blocks: blocks{nextCut: traces.Never}}
	r.meter.TrackFrom(lowest)
	return r, nil
}

// Pour sets the input rate from a time on, which must not be before the latest arrival or change.
func (r *Reservoir) Pour(at traces.Time, rate traces.Rate) {
	r.advanceTo(at)
	r.input = float64(rate)
}

// Arrive adds a packet, which must not be before the latest arrival or change.
func (r *Reservoir) Arrive(p traces.Packet) {
	r.advanceTo(p.Time)
	bytes, room := float64(p.Bytes), r.size-r.backlog
	r.backlog, r.lost = min(r.backlog+bytes, r.size), r.lost+atLeastZero(bytes-room)
	if r.meter.Arrive(p.Bytes, r.backlog); room > 0 || bytes == 0 {
		r.meter.Deliver(r.backlog / r.rate)
	} else {
		r.lostPackets++
	}
}

func (r *Reservoir) advanceTo(t traces.Time) {
	r.advance(t.SecondsSince(r.now))
	if r.now = t; t >= r.nextCut && r.backlog == 0 {
		r.cut(t, &r.meter)
	}
}

func (r *Reservoir) advance(seconds float64) {
	r.poured += r.input * seconds
	from, drift := r.backlog, r.input-r.rate
	if from == 0 && drift <= closeness*r.rate {
		return
	}
	to, moving := from+drift*seconds, seconds
	if to <= closeness*from {
		to, moving = 0, -from/drift
	} else if to >= r.size {
		if to, moving = r.size, 0; drift > 0 {
			moving = (r.size - from) / drift
		}
		still := seconds - moving
		r.meter.Hold(to, still)
		r.meter.Occupy(to * still)
		r.full, r.nearly, r.lost = r.full+still, r.nearly+still, r.lost+drift*still
	}
	r.meter.Move(from, to, moving)
	r.meter.Occupy((from + to) / 2 * moving)
	r.nearly += timeAbove(r.size-r.margin, from, to, moving)
	r.meter.Reach(to)
	if r.backlog = to; to == 0 {
		r.meter.Idle()
	}
}

// Close measures the queue over a window that began at start and ends at end, after the last arrival or change.
func (r *Reservoir) Close(start traces.Time, end traces.Instant) tail.Measurement {
	r.advance(atLeastZero(end.SecondsSince(traces.Instant{Base: r.now})))
	r.meter.Idle()
	return r.measure(end.SecondsSince(traces.Instant{Base: start}))
}

// FullSeconds returns for how long the buffer was full, and within its margin of that.
func (r *Reservoir) FullSeconds() (exactly, nearly float64) { return r.full, r.nearly }
