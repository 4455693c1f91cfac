package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// wire is the link's time and rate. Its times are seconds from busyStart.
type wire struct {
	rate, pace float64 // bytes per second, and seconds per byte; both 0 in an outage
	nextChange traces.Time

	busyStart traces.Time
	busyBytes int64 // arrived in this busy period
	sentBytes int64 // of those, sent or on the wire
	now, free float64
	// From since on the rate has been the same; before, the wire sent that many bytes.
	since, before float64
	ticked        float64 // bytes that the link's own clocks have been told of

	current Packet
	sending bool
}

func paceAt(rate traces.Rate) float64 {
	if rate == 0 {
		return 0
	}
	return 1 / float64(rate)
}

func newWire(config fluid.Link) wire {
	w := wire{rate: float64(config.Rate), pace: paceAt(config.Rate), nextChange: traces.Never}
	if config.Schedule != nil {
		w.nextChange = traces.NoTime
	}
	return w
}

func (w *wire) restart(at traces.Time) {
	w.busyStart, w.busyBytes, w.sentBytes, w.now, w.free, w.since, w.before, w.ticked = at, 0, 0, 0, 0, 0, 0, 0
}

// sent returns the bytes of this busy period that are sent by now.
func (w *wire) sent() float64 {
	if !w.sending {
		return float64(w.sentBytes)
	}
	return w.before + (w.now-w.since)*w.rate
}

func (w *wire) sentOfCurrent() float64 {
	if !w.sending {
		return 0
	}
	return w.sent() - float64(w.sentBytes-int64(w.current.Bytes))
}

func (w *wire) freeAt() float64 {
	if w.rate == 0 {
		return math.Inf(1)
	}
	return w.since + (float64(w.sentBytes)-w.before)/w.rate
}

// advanceTo sends until a time, through any changes of rate.
func (l *Link) advanceTo(t traces.Time) {
	for l.nextChange <= t && l.nextChange != traces.Never {
		at := l.nextChange
		if l.total.packets > 0 {
			l.advance(at.SecondsSince(l.busyStart))
		}
		if l.total.packets == 0 {
			at = t
		}
		var rate traces.Rate
		rate, l.nextChange = l.config.Schedule.At(at)
		l.setRate(rate)
	}
	if l.advance(t.SecondsSince(l.busyStart)); l.rate == 0 {
		l.setRate(0)
	}
}

// setRate corrects what the meters were told of the falling paths from now on, and books an outage until now.
func (l *Link) setRate(rate traces.Rate) {
	slower, sent := paceAt(rate)-l.pace, l.sentOfCurrent()
	var stalled float64
	if l.rate == 0 {
		stalled = l.now - l.since
	}
	correct := func(b *backlogPath) {
		b.meter.Hold(float64(b.bytes)-sent, stalled)
		b.meter.Bend(float64(b.bytes)-sent, slower)
		b.meter.Occupy(sent*sent/2*slower - sent*stalled)
	}
	if l.total.packets > 0 {
		if correct(&l.total); l.sending {
			correct(&l.flows[l.current.Flow].backlogPath)
		}
		if l.buffer != nil {
			if excess := l.buffer.excess(float64(l.total.bytes) - sent); excess > 0 {
				l.buffer.full += excess*slower + stalled
			}
		}
		l.before, l.since = l.sent(), l.now
	}
	if l.rate, l.pace = float64(rate), paceAt(rate); l.sending {
		l.free = l.freeAt()
	} else if l.total.packets > 0 {
		l.free = l.now
	}
}

func (l *Link) capacity(until traces.Time) fluid.Tag {
	if s := l.config.Schedule; s != nil {
		return fluid.Tag{}.Add(s.Between(traces.Instant{Base: l.order.First}, traces.Instant{Base: until}))
	}
	since := until - l.order.First
	seconds := float64(since / 1e9)
	whole := seconds * l.rate
	return fluid.Tag{}.Add(whole).Add(math.FMA(seconds, l.rate, -whole) + float64(since%1e9)*l.rate/1e9)
}
