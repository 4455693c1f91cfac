package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// transmitter is the link's time and rate, and the packet that is being sent.
//
// It counts the whole bytes sent since the busy period began, and works out each time from that count. So no
// transmission time is rounded, and no error adds up. Its times of the type float64 are seconds from busyStart.
type transmitter struct {
	rate           float64     // bytes per second
	secondsPerByte float64     // 1/rate, but 0 in an outage
	nextChange     traces.Time // of the rate

	busyStart    traces.Time
	busyBytes    int64 // that have arrived in this busy period
	startedBytes int64 // of those, the ones in packets that are sent or being sent
	now          float64
	freeAt       float64 // when the current packet ends, or the last one ended
	rateSince    float64 // from when the rate has been the same
	sentBefore   float64 // bytes sent before rateSince
	clockedBytes float64 // bytes of service that the link's own clocks have been given

	current Packet // valid while sending
	sending bool
}

// secondsPerByte returns 1/rate. For an outage it returns 0, because no backlog then falls, and the time is measured in
// another way.
func secondsPerByte(rate traces.Rate) float64 {
	if rate == 0 {
		return 0
	}
	return 1 / float64(rate)
}

func newTransmitter(config fluid.Link) transmitter {
	t := transmitter{rate: float64(config.Rate), secondsPerByte: secondsPerByte(config.Rate), nextChange: traces.Never}
	if config.Schedule != nil {
		t.nextChange = traces.NoTime // so that the first arrival looks up the rate
	}
	return t
}

// restart begins a busy period.
func (t *transmitter) restart(at traces.Time) {
	t.busyStart = at
	t.busyBytes, t.startedBytes = 0, 0
	t.now, t.freeAt = 0, 0
	t.rateSince, t.sentBefore = 0, 0
	t.clockedBytes = 0
}

// sent returns the bytes of this busy period that are sent by now.
func (t *transmitter) sent() float64 {
	if !t.sending {
		return float64(t.startedBytes)
	}
	return t.sentBefore + (t.now-t.rateSince)*t.rate
}

// sentOfCurrent returns the bytes of the current packet that are sent by now, or 0 if there is none.
func (t *transmitter) sentOfCurrent() float64 {
	if !t.sending {
		return 0
	}
	return t.sent() - float64(t.startedBytes-int64(t.current.Bytes))
}

// endOfCurrent returns when the current packet will have been sent, if the rate stays as it is.
func (t *transmitter) endOfCurrent() float64 {
	if t.rate == 0 {
		return math.Inf(1)
	}
	return t.rateSince + (float64(t.startedBytes)-t.sentBefore)/t.rate
}

// advanceTo sends until a time, through any changes of rate.
func (l *Link) advanceTo(t traces.Time) {
	for l.nextChange <= t && l.nextChange != traces.Never {
		at := l.nextChange
		if l.total.packets > 0 {
			l.advance(at.SecondsSince(l.busyStart))
		}
		if l.total.packets == 0 {
			at = t // the changes before t do not matter to an idle link
		}
		rate, until := l.config.Schedule.At(at)
		l.nextChange = until
		l.setRate(rate)
	}
	l.advance(t.SecondsSince(l.busyStart))
	if l.rate == 0 {
		l.setRate(0) // measures the outage so far, before an arrival changes the backlog
	}
}

// setRate changes the rate from now on.
func (l *Link) setRate(rate traces.Rate) {
	busy := l.total.packets > 0
	if busy {
		l.measureRateChange(rate)
		l.sentBefore = l.sent()
		l.rateSince = l.now
	}
	l.rate = float64(rate)
	l.secondsPerByte = secondsPerByte(rate)
	if l.sending {
		l.freeAt = l.endOfCurrent()
	} else if busy {
		l.freeAt = l.now
	}
}

// measureRateChange corrects what the meters were told of the falling backlogs. If there was an outage until now, it
// measures that too.
func (l *Link) measureRateChange(rate traces.Rate) {
	slowdown := secondsPerByte(rate) - l.secondsPerByte
	sent := l.sentOfCurrent()
	var outage float64
	if l.rate == 0 {
		outage = l.now - l.rateSince
	}
	l.total.changeRate(sent, slowdown, outage)
	if l.sending {
		l.flows[l.current.Flow].changeRate(sent, slowdown, outage)
	}
	if l.buffer == nil {
		return
	}
	if above := l.buffer.aboveMark(float64(l.total.bytes) - sent); above > 0 {
		l.buffer.nearlyFullSeconds += above*slowdown + outage
	}
}

// capacity returns the bytes that the link could have sent from its first arrival until a time.
func (l *Link) capacity(until traces.Time) fluid.Tag {
	if s := l.config.Schedule; s != nil {
		return fluid.Tag{}.Add(s.Between(traces.Instant{Base: l.order.First}, traces.Instant{Base: until}))
	}
	// After months, rate·time needs more digits than a float64 has. So the product for the whole seconds is kept
	// together with its rounding error, which a fused multiply-add gives exactly.
	const second = 1e9 // nanoseconds
	since := until - l.order.First
	seconds := float64(since / second)
	product := seconds * l.rate
	roundingError := math.FMA(seconds, l.rate, -product)
	fraction := float64(since%second) * l.rate / second
	return fluid.Tag{}.Add(product).Add(roundingError + fraction)
}
