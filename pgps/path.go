package pgps

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/tail"
)

// backlogPath follows a backlog, of one flow or of all.
type backlogPath struct {
	packets, bytes int64   // waiting or on the wire, in full
	since          float64 // when it last changed, in seconds from the link's busyStart
	meter          tail.Meter
}

// wait accounts for a time in which none of the backlog was sent.
func (b *backlogPath) wait(until float64) {
	if until > b.since {
		b.meter.Hold(float64(b.bytes), until-b.since)
	}
	b.since = until
}

// jump adds bytes to a backlog that is falling at the given pace, of which some is sent, and returns the new backlog.
func (b *backlogPath) jump(bytes int32, sent, pace float64) float64 {
	if b.bytes > 0 {
		b.meter.Bend(float64(b.bytes)-sent, -pace)
	}
	b.bytes += int64(bytes)
	b.meter.Bend(float64(b.bytes)-sent, pace)
	return float64(b.bytes) - sent
}

func (b *backlogPath) deliver(bytes int32, delay, byteSeconds float64) {
	b.bytes -= int64(bytes)
	b.meter.Deliver(delay)
	b.release(byteSeconds)
}

// release ends a packet's stay.
func (b *backlogPath) release(byteSeconds float64) {
	b.meter.Occupy(byteSeconds)
	if b.packets--; b.packets == 0 {
		b.meter.Idle()
	}
}

// change adds an arriving packet's bytes to a flow's backlog and to the total, or takes a dropped one's away.
func (l *Link) change(f *linkFlow, flow, bytes int32) {
	sent := l.sentOfCurrent()
	var total, own float64
	if l.twin == nil && !l.config.Untracked {
		total = l.total.jump(bytes, sent, l.pace)
	} else {
		l.total.bytes += int64(bytes)
		total = float64(l.total.bytes) - sent
	}
	if l.sending && l.current.Flow == flow {
		own = f.jump(bytes, sent, l.pace)
	} else {
		f.wait(l.now)
		f.bytes += int64(bytes)
		own = float64(f.bytes)
	}
	if bytes >= 0 {
		l.total.meter.Arrive(bytes, total)
		f.meter.Arrive(bytes, own)
	}
	if l.buffer != nil {
		l.buffer.full += (l.buffer.excess(total) - l.buffer.excess(total-float64(bytes))) * l.pace
	}
}

// Peak returns the largest backlog of a flow, or of all for [fluid.AllFlows], since the
// last call, and starts again from the backlog at the latest arrival.
func (l *Link) Peak(flow int) float64 {
	b, sent := &l.total, l.sentOfCurrent()
	if flow != fluid.AllFlows {
		if b = &l.flows[flow].backlogPath; int(l.current.Flow) != flow {
			sent = 0
		}
	}
	return b.meter.TakePeak(float64(b.bytes) - sent)
}
