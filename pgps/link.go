package pgps

import (
	"errors"
	"fmt"
	"math"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Link is a packet link.
//
// Its clock counts the whole bytes sent since the busy period began, so no
// transmission time is rounded and no error adds up.
type Link struct {
	config  fluid.Link
	flows   []linkFlow
	total   backlogPath
	packets traces.Pool[Packet]
	classes [2]class // the flows with a weight, and those without
	buffer  *buffer  // nil if nothing is ever dropped
	gauge   *gauge   // nil unless the link runs beside GPS
	// twin is nil, or the GPS whose total backlog is this link's, as the gauge checks. Its tail is then not measured twice.
	twin *fluid.GPS
	wire

	order      fluid.Order
	arrivals   int64
	slack      float64
	departures []traces.Departure
	err        error
}

// class is the flows of one discipline.
type class struct {
	discipline Discipline
	clock      *clock // nil where GPS gives the tags
	offered    int    // flows with a waiting packet
}

type linkFlow struct {
	backlogPath
	waiting traces.Queue
	class   uint8
}

// New returns an empty link that stands by itself.
func New(config fluid.Link, discipline Factory) (*Link, error) {
	config, err := config.Normalised()
	if err != nil {
		return nil, err
	}
	l := newLink(config, discipline, true)
	if config.Lossy() {
		l.buffer = newBuffer(config)
	}
	return l, nil
}

// Beside returns an empty link with the rate and the flows of gps.
func Beside(gps *fluid.GPS, discipline Factory) *Link {
	l := newLink(gps.Link(), discipline, false)
	if l.gauge = newGauge(l.config); l.config.Schedule == nil {
		l.twin = gps
	}
	return l
}

func newLink(config fluid.Link, discipline Factory, ownClock bool) *Link {
	l := &Link{config: config, flows: make([]linkFlow, len(config.Flows)), wire: newWire(config)}
	if !config.Untracked {
		l.total.meter.Track()
	}
	var weights [2][]float64
	for i, f := range config.Flows {
		own := &l.flows[i]
		if f.Tracked {
			own.meter.Track()
		}
		if f.Weight == 0 {
			own.class, f.Weight = 1, 1
		}
		if weights[own.class] == nil {
			weights[own.class] = make([]float64, len(config.Flows))
		}
		weights[own.class][i] = f.Weight
	}
	for i, own := range weights {
		if own == nil {
			continue
		}
		if l.classes[i].discipline = discipline(&View{Weights: own, link: l, bestEffort: i == 1}); ownClock {
			l.classes[i].clock = newClock(own)
		}
	}
	return l
}

// Send takes the next arrivals of a link from [New], and returns the packets that leave or are
// dropped up to the last of them. The result is valid until the next call.
func (l *Link) Send(batch []traces.Packet) ([]traces.Departure, error) {
	if l.gauge != nil {
		return nil, errors.New("a link beside GPS takes its arrivals from GPS's steps")
	}
	if err := l.order.Check(batch, len(l.flows)); err != nil {
		return nil, err
	}
	l.departures = l.departures[:0]
	for _, p := range batch {
		l.advanceTo(p.Time)
		l.open(p.Time)
		l.tick()
		if l.buffer == nil || l.makeRoom(p) {
			l.arrive(p, l.classes[l.flows[p.Flow].class].clock.admit(p.Flow, p.Bytes))
		}
	}
	return l.departures, l.err
}

// Serve takes the arrivals of the next step of its GPS, and returns the packets
// that leave up to the last of them. The result is valid until the next call.
func (l *Link) Serve(step *fluid.Step) ([]traces.Departure, error) {
	if l.gauge == nil {
		return nil, errors.New("a link that stands by itself takes its arrivals with Send")
	}
	if l.begin(step); l.arrivals == 0 && len(step.Packets) > 0 {
		l.order.First = step.Packets[0].Time
	}
	horizons := step.Horizons
	for i, p := range step.Packets {
		if l.advanceTo(p.Time); len(horizons) > 0 && horizons[0].Before == i {
			l.compareTotal(horizons[0])
			horizons = horizons[1:]
		}
		l.open(p.Time)
		l.gauge.flows[p.Flow].lastTag = step.Tags[i]
		l.arrive(p, step.Tags[i])
	}
	for _, horizon := range horizons {
		l.compareTotal(horizon)
	}
	return l.departures, l.err
}

// Drain sends the remaining packets, and returns them. A link beside GPS takes the step that drained that; another takes nil.
func (l *Link) Drain(step *fluid.Step) ([]traces.Departure, error) {
	if (step == nil) != (l.gauge == nil) {
		return nil, errors.New("a link beside GPS needs its last step, and no other link has one")
	}
	if l.departures = l.departures[:0]; step != nil {
		l.begin(step)
	}
	for l.total.packets > 0 && l.nextChange != traces.Never && l.err == nil {
		l.advanceTo(l.nextChange)
	}
	if l.advance(math.MaxFloat64); step != nil {
		for _, horizon := range step.Horizons {
			l.compareTotal(horizon)
		}
	}
	return l.departures, l.err
}

// open begins a busy period if the link is empty.
func (l *Link) open(at traces.Time) {
	if l.total.packets > 0 {
		return
	}
	l.restart(at)
	for i := range l.classes {
		if c := l.classes[i].clock; c != nil {
			c.serve(math.Inf(1)) // all that it may still hold is of dropped packets
		}
	}
}

func (l *Link) arrive(p traces.Packet, tag fluid.Tag) {
	f := &l.flows[p.Flow]
	l.change(f, p.Flow, p.Bytes)
	f.packets++
	l.total.packets++
	l.busyBytes += int64(p.Bytes)
	l.slack = fluid.Tolerance * float64(l.busyBytes)
	first := f.waiting.Empty()
	queued := l.packets.Push(&f.waiting)
	queued.Time, queued.Flow, queued.Bytes, queued.Index, queued.Finish = p.Time, p.Flow, p.Bytes, l.arrivals, tag
	l.arrivals++
	if l.buffer != nil {
		l.buffer.resize(p.Flow, p.Bytes)
	}
	if first {
		c, why := &l.classes[f.class], Arrived
		if c.offered == 0 && (!l.sending || l.flows[l.current.Flow].class != f.class) {
			why = StartsBusy
		}
		c.offered++
		c.discipline.Enqueue(queued, why)
	}
}

// advance sends until the given seconds into the busy period. If the wire falls free just then, the
// choice of the next packet is left open, for arrivals at an instant come before the choice.
func (l *Link) advance(until float64) {
	slack := l.slack * l.pace
	for l.total.packets > 0 && l.err == nil {
		if l.sending && l.free <= until+slack {
			l.finish()
		} else if !l.sending && l.free < until-slack && l.rate > 0 {
			l.start()
		} else {
			break
		}
	}
	l.now = until
}

func (l *Link) start() {
	c := &l.classes[0]
	if l.now = l.free; c.offered == 0 {
		c = &l.classes[1]
	}
	flow := c.discipline.Dequeue()
	if uint(flow) >= uint(len(l.flows)) || l.flows[flow].waiting.Empty() || &l.classes[l.flows[flow].class] != c {
		l.err = fmt.Errorf("the discipline chose flow %d, which has no packet on offer", flow)
		return
	}
	f := &l.flows[flow]
	l.current = *l.packets.Pop(&f.waiting)
	if f.waiting.Empty() {
		c.offered--
	} else {
		c.discipline.Enqueue(l.packets.Front(f.waiting), Follows)
	}
	f.wait(l.free)
	f.meter.Bend(float64(f.bytes), l.pace)
	if l.gauge != nil {
		l.gauge.started(flow, f.bytes, l.End())
	}
	if l.buffer != nil {
		l.buffer.resize(flow, -l.current.Bytes)
	}
	l.sentBytes += int64(l.current.Bytes)
	l.sending, l.free = true, l.freeAt()
}

func (l *Link) finish() {
	p := &l.current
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
	if l.gauge != nil {
		l.gauge.finished(p, f.bytes, delay, l.End())
		l.gauge.busiest = max(l.gauge.busiest, l.busyBytes)
	}
	l.departures = append(l.departures, traces.Departure{})
	d := &l.departures[len(l.departures)-1] // filled in place: a copy through the stack stalls the processor
	d.Packet, d.Index, d.Delay = p.Packet, p.Index, delay
	l.sending = false
}

// tick brings the link's own clocks up to now. That of the flows without a weight gets what the other leaves.
func (l *Link) tick() {
	sent := l.sent()
	bytes := sent - l.ticked
	if bytes <= 0 {
		return
	}
	l.ticked = sent
	for i := range l.classes {
		if c := l.classes[i].clock; c != nil {
			bytes = c.serve(bytes)
		}
	}
}

func (l *Link) virtual(bestEffort bool) fluid.Tag {
	if l.gauge != nil {
		return l.gauge.virtual(traces.Instant{Base: l.busyStart, After: l.now})
	}
	if l.tick(); bestEffort {
		return l.classes[1].clock.virtual
	}
	return l.classes[0].clock.virtual
}

// End returns when the wire is next free: after [Link.Drain], when the last packet left.
func (l *Link) End() traces.Instant { return traces.Instant{Base: l.busyStart, After: l.free} }

// Window returns the seconds from the first arrival until [Link.End].
func (l *Link) Window() float64 { return l.End().SecondsSince(traces.Instant{Base: l.order.First}) }

// Flow returns the measurements of one flow over a window of the given seconds, such as [Link.Window], after [Link.Drain].
func (l *Link) Flow(flow int, window float64) tail.Measurement {
	m := l.flows[flow].meter.Measure(window)
	if l.buffer != nil {
		m.LostPackets, m.LostBytes = l.buffer.flows[flow].lost.Packets, float64(l.buffer.flows[flow].lost.Bytes)
	}
	return m
}

// Total is [Link.Flow] for all flows together.
func (l *Link) Total(window float64) tail.Measurement {
	m := l.total.meter.Measure(window)
	if l.twin != nil && m.Backlog.Tail != nil {
		m.Backlog.Tail = l.twin.Total().Backlog.Tail
		for i := 0; i < len(m.Backlog.Tail) && window > 0; i++ {
			m.Backlog.Tail[i].CCDF = min(m.Backlog.Tail[i].CCDF*l.twin.Window()/window, 1)
		}
	}
	if l.buffer != nil {
		m.LostPackets, m.LostBytes = l.buffer.lost.Packets, float64(l.buffer.lost.Bytes)
	}
	return m
}
