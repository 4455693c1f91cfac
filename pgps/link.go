package pgps

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Link is a packet link with an unlimited buffer.
//
// Its clock counts the whole bytes sent since the busy period began, so no
// transmission time is rounded and no error adds up.
type Link struct {
	rate, pace float64 // bytes per second, and seconds per byte
	discipline discipline
	flows      []linkFlow
	total      backlogPath
	gauge      gauge
	departures []traces.Departure

	first     traces.Time
	arrivals  int64
	busyStart traces.Time
	busyBytes int64 // arrived in this busy period
	sentBytes int64 // of those, sent or on the wire
	slack     float64

	arriving packet
	wire     packet
	sending  bool
	free     float64 // seconds from busyStart until the wire is free
}

type linkFlow struct {
	backlogPath
	reference
}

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

// add counts a packet, and returns the backlog with it, given what has been sent of the packet on the wire.
func (b *backlogPath) add(bytes int32, sent float64) float64 {
	b.packets++
	b.bytes += int64(bytes)
	b.meter.Arrive(bytes, float64(b.bytes)-sent)
	return float64(b.bytes) - sent
}

func (b *backlogPath) deliver(bytes int32, delay, byteSeconds float64) {
	b.packets--
	b.bytes -= int64(bytes)
	b.meter.Deliver(delay)
	b.meter.Occupy(byteSeconds)
	if b.packets == 0 {
		b.meter.Idle()
	}
}

// NewWFQ returns an empty WFQ link with the rate and the flows of gps.
func NewWFQ(gps *fluid.GPS) *Link {
	flows := gps.Flows()
	l := &Link{rate: float64(gps.Rate()), discipline: newWFQ(flows), flows: make([]linkFlow, len(flows))}
	l.pace = 1 / l.rate
	l.total.meter.Track()
	for i, f := range flows {
		l.flows[i].weight = f.Weight
		if f.Tracked {
			l.flows[i].meter.Track()
		}
	}
	return l
}

// Serve takes the arrivals of the next step of its GPS, and returns the packets
// that leave up to the last of them. The result is valid until the next call.
func (l *Link) Serve(step *fluid.Step) []traces.Departure {
	l.begin(step)
	horizons := step.Horizons
	for i, p := range step.Packets {
		if l.arrivals == 0 {
			l.first, l.busyStart = p.Time, p.Time
		}
		now := p.Time.SecondsSince(l.busyStart)
		l.advance(now)
		if len(horizons) > 0 && horizons[0].Before == i {
			l.compareTotal(horizons[0])
			horizons = horizons[1:]
		}
		if l.total.packets == 0 {
			l.busyStart, l.busyBytes, l.sentBytes, l.free, now = p.Time, 0, 0, 0, 0
		}
		l.arrive(p, step.Tags[i], now)
	}
	for _, horizon := range horizons {
		l.compareTotal(horizon)
	}
	return l.departures
}

// Drain takes the step that drained its GPS, and returns the remaining packets.
func (l *Link) Drain(step *fluid.Step) []traces.Departure {
	l.begin(step)
	l.advance(float64(l.busyBytes)/l.rate*2 + 1)
	for _, horizon := range step.Horizons {
		l.compareTotal(horizon)
	}
	return l.departures
}

func (l *Link) begin(step *fluid.Step) {
	l.departures = l.departures[:0]
	l.gauge.clock = step.Clock
	for i := range step.Departures {
		d := &step.Departures[i]
		l.gauge.leftGPS(&l.flows[d.Flow].reference, d.Delay)
	}
}

// advance sends until now. If the wire falls free just then, the choice of the
// next packet is left open, for arrivals at an instant come before the choice.
func (l *Link) advance(now float64) {
	slack := l.slack * l.pace
	for l.total.packets > 0 {
		switch {
		case l.sending && l.free <= now+slack:
			l.finish()
		case !l.sending && l.free < now-slack:
			l.start()
		default:
			return
		}
	}
}

func (l *Link) arrive(p traces.Packet, tag fluid.Tag, now float64) {
	f := &l.flows[p.Flow]
	var sent float64
	if l.sending {
		sent = float64(l.wire.Bytes) - (l.free-now)*l.rate
	}
	l.raise(&l.total, p.Bytes, sent)
	if l.sending && l.wire.Flow == p.Flow {
		l.raise(&f.backlogPath, p.Bytes, sent)
	} else {
		f.wait(now)
		f.add(p.Bytes, 0)
	}
	f.lastTag = tag
	l.busyBytes += int64(p.Bytes)
	l.slack = fluid.Tolerance * float64(l.busyBytes)
	l.gauge.busiest = max(l.gauge.busiest, l.busyBytes)
	l.gauge.largest = max(l.gauge.largest, p.Bytes)
	l.arriving.Packet, l.arriving.index, l.arriving.finishTag = p, l.arrivals, tag
	l.discipline.enqueue(&l.arriving, l.slack)
	l.arrivals++
}

// raise adds a packet to a backlog that is falling at the link's rate.
func (l *Link) raise(b *backlogPath, bytes int32, sent float64) {
	b.meter.Bend(float64(b.bytes)-sent, -l.pace)
	b.meter.Bend(b.add(bytes, sent), l.pace)
}

func (l *Link) start() {
	l.discipline.dequeue(&l.wire)
	f := &l.flows[l.wire.Flow]
	f.wait(l.free)
	f.meter.Bend(float64(f.bytes), l.pace)
	l.gauge.compareBacklog(&f.reference, float64(f.bytes), l.End())
	l.sentBytes += int64(l.wire.Bytes)
	l.sending, l.free = true, float64(l.sentBytes)/l.rate
}

func (l *Link) finish() {
	p := &l.wire
	f := &l.flows[p.Flow]
	delay := l.free - p.Time.SecondsSince(l.busyStart)
	if delay < 0 { // only for an empty packet, by rounding
		delay = 0
	}
	byteSeconds := float64(p.Bytes) * (delay - float64(p.Bytes)/2*l.pace)
	f.deliver(p.Bytes, delay, byteSeconds)
	if f.since = l.free; f.packets > 0 {
		f.meter.Bend(float64(f.bytes), -l.pace)
	}
	l.total.deliver(p.Bytes, delay, byteSeconds)
	l.gauge.leftLink(&f.reference, delay)
	l.departures = append(l.departures, traces.Departure{Packet: p.Packet, Index: p.index, Delay: delay})
	l.sending = false
}

func (l *Link) compareTotal(gps fluid.Horizon) {
	empty := l.End()
	empty.After += float64(l.busyBytes-l.sentBytes) / l.rate
	l.gauge.compareTotal(empty.SecondsSince(gps.Empty) * l.rate)
}

// End returns when the wire is next free: after [Link.Drain], when the last packet left.
func (l *Link) End() traces.Instant { return traces.Instant{Base: l.busyStart, After: l.free} }

// Window returns the seconds from the first arrival until [Link.End].
func (l *Link) Window() float64 { return l.End().SecondsSince(traces.Instant{Base: l.first}) }

// Flow returns the measurements of one flow, after [Link.Drain].
func (l *Link) Flow(flow int) tail.Measurement { return l.flows[flow].meter.Measure(l.Window()) }

// Total returns the measurements of all flows together, after [Link.Drain].
func (l *Link) Total() tail.Measurement { return l.total.meter.Measure(l.Window()) }
