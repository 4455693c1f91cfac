package pgps

import "github.com/fairtail/fairtail/tail"

// backlogPath follows a backlog, of one flow or of all. The backlog is bytes, less what is already sent of the current
// packet. It is constant while none of its packets is being sent, and else falls at the link's rate.
//
// When a fall begins, the meter is told that it goes on down to 0. Whatever then interrupts it takes the rest back.
type backlogPath struct {
	packets, bytes int64   // that wait or are being sent, each counted in full
	since          float64 // from when the backlog has been constant, in seconds from the link's busyStart
	meter          tail.Meter
}

// holdUntil measures a time in which none of the backlog was sent.
func (b *backlogPath) holdUntil(until float64) {
	if until > b.since {
		b.meter.Hold(float64(b.bytes), until-b.since)
	}
	b.since = until
}

// addWhileFalling adds bytes to a backlog that is being served, and returns the new backlog. Sent is what has gone of
// the current packet.
func (b *backlogPath) addWhileFalling(bytes int32, sent, secondsPerByte float64) float64 {
	if b.bytes > 0 {
		b.meter.Bend(float64(b.bytes)-sent, -secondsPerByte)
	}
	b.bytes += int64(bytes)
	b.meter.Bend(float64(b.bytes)-sent, secondsPerByte)
	return float64(b.bytes) - sent
}

// changeRate measures a change of the link's rate for a backlog that is being served. From now on each byte takes
// slowdown seconds longer. Outage is the seconds for which the link has just stood still, or 0.
func (b *backlogPath) changeRate(sent, slowdown, outage float64) {
	b.meter.Hold(float64(b.bytes)-sent, outage)
	b.meter.Bend(float64(b.bytes)-sent, slowdown)
	// finishSending will reckon the current packet's area as if all of it went at its final rate. This corrects that
	// for the part already sent, which neither waits through the outage nor goes at the new rate.
	b.meter.Occupy(sent*sent/2*slowdown - sent*outage)
}

// deliver measures a packet that has been sent.
func (b *backlogPath) deliver(bytes int32, delay, byteSeconds float64) {
	b.bytes -= int64(bytes)
	b.meter.Deliver(delay)
	b.release(byteSeconds)
}

// release ends the stay of a packet, which has added byteSeconds to the area under the backlog.
func (b *backlogPath) release(byteSeconds float64) {
	b.meter.Occupy(byteSeconds)
	b.packets--
	if b.packets == 0 {
		b.meter.Idle()
	}
}

// changeBacklog adds an arriving packet's bytes to a flow's backlog and to the total. For a packet that is pushed out,
// bytes is negative.
func (l *Link) changeBacklog(f *linkFlow, flow, bytes int32) {
	sent := l.sentOfCurrent()
	var total, own float64
	if l.sameTotal == nil && !l.config.Untracked {
		total = l.total.addWhileFalling(bytes, sent, l.secondsPerByte)
	} else {
		l.total.bytes += int64(bytes)
		total = float64(l.total.bytes) - sent
	}
	if l.sending && l.current.Flow == flow {
		own = f.addWhileFalling(bytes, sent, l.secondsPerByte)
	} else {
		f.holdUntil(l.now)
		f.bytes += int64(bytes)
		own = float64(f.bytes)
	}
	if bytes >= 0 {
		l.total.meter.Arrive(bytes, total)
		f.meter.Arrive(bytes, own)
	}
	if b := l.buffer; b != nil {
		// The buffer is nearly full for as long as it takes to send what is above that mark.
		b.nearlyFullSeconds += (b.aboveMark(total) - b.aboveMark(total-float64(bytes))) * l.secondsPerByte
	}
}
