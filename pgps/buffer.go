package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// buffer is what a link needs to drop packets. Like the backlog, it holds only the unsent part of the packet on the wire.
type buffer struct {
	size, nearlyFull float64
	flows            []bufferFlow
	longest          *flowHeap // by minus the bytes that wait; nil if only arrivals are dropped
	lost             traces.Count
	full             float64 // seconds
}

type bufferFlow struct {
	limit   float64
	waiting int64
	lost    traces.Count
}

func newBuffer(config fluid.Link) *buffer {
	b := &buffer{size: math.Inf(1), flows: make([]bufferFlow, len(config.Flows))}
	if config.Buffer.Size > 0 {
		if b.size = config.Buffer.Size; config.Buffer.Drop != fluid.DropTail {
			b.longest = &flowHeap{places: make([]int32, len(config.Flows))}
		}
	}
	b.nearlyFull = max(b.size-config.Buffer.Margin, 0)
	for i, f := range config.Flows {
		if b.flows[i].limit = f.Limit; f.Limit == 0 {
			b.flows[i].limit = math.Inf(1)
		}
	}
	return b
}

func (b *buffer) excess(backlog float64) float64 { return max(backlog-b.nearlyFull, 0) }

func (b *buffer) resize(flow, by int32) {
	f := &b.flows[flow]
	if f.waiting += int64(by); b.longest == nil || by == 0 {
		return
	}
	if f.waiting == 0 {
		b.longest.remove(flow)
	} else {
		// A higher flow number counts as a trifle shorter, so that no tie is left to the heap's history.
		b.longest.set(flow, fluid.Tag{}.Add(-float64(f.waiting)).Add(float64(flow)*0x1p-32))
	}
}

// makeRoom reports whether an arrival is let in, and else drops it. Where the longest queue loses, that
// is the one with the most waiting bytes, the arrival counted in; on a tie, the arrival's.
func (l *Link) makeRoom(p traces.Packet) bool {
	b, f := l.buffer, &l.flows[p.Flow]
	needed := float64(p.Bytes) - l.slack
	sent, own := l.sentOfCurrent(), float64(f.bytes)
	var onWire float64
	if l.sending {
		if onWire = float64(l.current.Bytes) - sent; l.current.Flow == p.Flow {
			own -= sent
		}
	}
	for fits := own+needed <= b.flows[p.Flow].limit && onWire+needed <= b.size; fits; {
		if float64(l.total.bytes)-sent+needed <= b.size {
			return true
		}
		if b.longest == nil || len(b.longest.entries) == 0 {
			break
		}
		victim := b.longest.entries[0].flow
		if b.flows[victim].waiting <= b.flows[p.Flow].waiting+int64(p.Bytes) {
			break
		}
		l.pushOut(victim)
	}
	f.meter.Arrive(p.Bytes, 0)
	l.total.meter.Arrive(p.Bytes, 0)
	l.lose(p, l.arrivals)
	l.arrivals++
	return false
}

// pushOut drops a flow's newest packet.
func (l *Link) pushOut(flow int32) {
	f := &l.flows[flow]
	c, p := &l.classes[f.class], l.packets.PopBack(&f.waiting)
	if c.clock.revoke(p); f.waiting.Empty() {
		c.offered--
		c.discipline.Withdraw(p)
	}
	if p.Bytes > 0 {
		l.change(f, flow, -p.Bytes)
	}
	l.buffer.resize(flow, -p.Bytes)
	byteSeconds := float64(p.Bytes) * (l.now - p.Time.SecondsSince(l.busyStart))
	f.release(byteSeconds)
	l.total.packets++ // the arrival is about to join, so the link's busy period goes on
	l.total.release(byteSeconds)
	l.total.packets--
	l.lose(p.Packet, p.Index)
}

func (l *Link) lose(p traces.Packet, index int64) {
	for _, lost := range []*traces.Count{&l.buffer.lost, &l.buffer.flows[p.Flow].lost} {
		lost.Packets, lost.Bytes = lost.Packets+1, lost.Bytes+int64(p.Bytes)
	}
	l.departures = append(l.departures, traces.Departure{Packet: p, Index: index, Delay: traces.Dropped})
}

// NearlyFull returns for how many seconds the backlog was within the buffer's margin of its size.
func (l *Link) NearlyFull() float64 {
	if l.buffer == nil {
		return 0
	}
	return max(l.buffer.full, 0)
}
