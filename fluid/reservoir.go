package fluid

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Reservoir is a single first-in, first-out queue with a constant rate and any buffer. Its input may be a rate, packets
// or both. A packet loses the part that does not fit. For packets and an unlimited buffer, a [Queue] is quicker.
type Reservoir struct {
	rate             float64
	size, margin     float64 // of the buffer
	now              traces.Time
	backlog          float64
	input            float64 // bytes per second
	full, nearlyFull float64 // seconds
	account
	blocks
}

// NewReservoir returns a queue that is empty at start. Its tail has its levels from lowest bytes up.
func NewReservoir(rate traces.Rate, buffer Buffer, start traces.Time, lowest float64) (*Reservoir, error) {
	if err := checkSingleQueue(rate, buffer, lowest); err != nil {
		return nil, err
	}
	r := &Reservoir{
		rate:   float64(rate),
		size:   unlimitedIfZero(buffer.Size),
		margin: buffer.Margin,
		now:    start,
		blocks: blocks{nextCut: traces.Never},
	}
	r.meter.TrackFrom(lowest)
	return r, nil
}

func checkSingleQueue(rate traces.Rate, buffer Buffer, lowest float64) error {
	if err := checkRate(rate); err != nil {
		return err
	}
	if err := buffer.check(); err != nil {
		return err
	}
	return checkLowestLevel(lowest)
}

// Pour sets the input rate from a time on, which must not be before the latest arrival or change.
func (r *Reservoir) Pour(at traces.Time, rate traces.Rate) {
	r.advanceTo(at)
	r.input = float64(rate)
}

// Arrive adds a packet, which must not be before the latest arrival or change.
func (r *Reservoir) Arrive(p traces.Packet) {
	r.advanceTo(p.Time)
	bytes := float64(p.Bytes)
	room := r.size - r.backlog
	r.backlog = min(r.backlog+bytes, r.size)
	r.lostBytes += atLeastZero(bytes - room)
	r.meter.Arrive(p.Bytes, r.backlog)
	if room > 0 || bytes == 0 {
		r.meter.Deliver(r.backlog / r.rate)
	} else {
		r.lostPackets++
	}
}

func (r *Reservoir) advanceTo(t traces.Time) {
	r.advance(t.SecondsSince(r.now))
	r.now = t
	if t >= r.nextCut && r.backlog == 0 {
		r.cut(t, &r.meter)
	}
}

// advance lets the given seconds pass at a constant input. The backlog moves in a straight line, at the input rate less
// the service rate, until it reaches 0 or the buffer's size. There it stays.
func (r *Reservoir) advance(seconds float64) {
	r.fluidBytes += r.input * seconds
	from := r.backlog
	drift := r.input - r.rate
	if from == 0 && drift <= closeness*r.rate {
		return
	}
	to := from + drift*seconds
	moving := seconds // until the backlog stops
	if to <= closeness*from {
		to = 0
		moving = -from / drift
	} else if to >= r.size {
		to = r.size
		moving = 0
		if drift > 0 {
			moving = (r.size - from) / drift
		}
		full := seconds - moving
		r.meter.Hold(to, full)
		r.meter.Occupy(to * full)
		r.full += full
		r.nearlyFull += full
		r.lostBytes += drift * full
	}
	r.meter.Move(from, to, moving)
	r.meter.Occupy((from + to) / 2 * moving)
	r.nearlyFull += timeAbove(r.size-r.margin, from, to, moving)
	r.meter.Reach(to)
	r.backlog = to
	if to == 0 {
		r.meter.Idle()
	}
}

// Close measures the queue over a window from start to end. The end must not be before the last arrival or change.
func (r *Reservoir) Close(start traces.Time, end traces.Instant) tail.Measurement {
	r.advance(atLeastZero(end.SecondsSince(traces.Instant{Base: r.now})))
	r.meter.Idle()
	return r.measure(end.SecondsSince(traces.Instant{Base: start}))
}

// FullSeconds returns for how long the buffer was full, and for how long it was within its margin of that.
func (r *Reservoir) FullSeconds() (exactly, nearly float64) { return r.full, r.nearlyFull }
