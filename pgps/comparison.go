package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// comparison follows the GPS that a link runs beside, and measures the [Gap] between the two.
type comparison struct {
	flows  []comparedFlow
	clock  []fluid.Piece // of GPS's virtual time, from the current piece on
	delays traces.Pool[float64]
	// At the instant latest, V = base + growth. This is kept because a packet starts when the one before it ends, so
	// that each value is asked for twice.
	latest traces.Instant
	base   fluid.Tag
	growth float64

	rate          float64
	schedule      *traces.Schedule
	total         float64 // see Gap.Total
	largestPacket int32
	mostBusyBytes int64 // in any one busy period
}

// comparedFlow is what a link knows of one flow in GPS. Both systems keep a flow's packets in order, so their
// departures pair up without a search.
type comparedFlow struct {
	weight  float64
	lastTag fluid.Tag    // the finish tag of its newest packet
	delays  traces.Queue // in GPS, of the packets that have left GPS but not the link
	ahead   int64        // packets that have left the link but not GPS
	FlowGap
}

func newComparison(config fluid.Link) *comparison {
	c := &comparison{
		flows:    make([]comparedFlow, len(config.Flows)),
		latest:   traces.Instant{After: -1}, // no instant that the link asks for
		rate:     float64(config.Rate),
		schedule: config.Schedule,
	}
	for i, f := range config.Flows {
		c.flows[i].weight = f.Weight
	}
	return c
}

// beginStep takes the virtual time and the departures of GPS's next step.
func (c *comparison) beginStep(step *fluid.Step) {
	c.clock = step.Clock
	for i := range step.Departures {
		d := &step.Departures[i]
		if f := &c.flows[d.Flow]; f.ahead > 0 {
			f.ahead--
		} else {
			*c.delays.Push(&f.delays) = d.Delay
		}
	}
}

// moveTo works out virtual time at an instant: V = piece.Virtual + (now − piece.Start)/piece.Pace.
func (c *comparison) moveTo(now traces.Instant) {
	if now == c.latest {
		return
	}
	clock := c.clock
	for len(clock) > 1 && now.SecondsSince(clock[1].Start) >= 0 {
		clock = clock[1:]
	}
	piece := &clock[0]
	c.clock = clock
	c.latest = now
	c.base = piece.Virtual
	c.growth = 0
	if seconds := now.SecondsSince(piece.Start); seconds > 0 && piece.Pace != 0 {
		c.growth = seconds / piece.Pace
	}
}

func (c *comparison) virtual(now traces.Instant) fluid.Tag {
	c.moveTo(now)
	return c.base.Add(c.growth)
}

// backlogInGPS returns φ·(F − V), which is the flow's backlog in GPS, or negative once it is empty there.
func (c *comparison) backlogInGPS(f *comparedFlow, now traces.Instant) float64 {
	c.moveTo(now)
	return f.weight * (f.lastTag.Sub(c.base) - c.growth)
}

// started is called as the link begins to send a flow's packet. The flow's lag peaks then, because it can only grow
// while the flow waits, and only shrink while it sends.
func (c *comparison) started(flow int32, backlog int64, now traces.Instant) {
	f := &c.flows[flow]
	if lag := float64(backlog) - c.backlogInGPS(f, now); lag > f.Lag && float64(backlog) > f.Lag {
		f.Lag = min(lag, float64(backlog)) // GPS's backlog stops at 0
	}
}

// finished is called as a packet leaves the link, which is when its flow's lead peaks.
func (c *comparison) finished(p *Packet, backlog int64, delay float64, now traces.Instant) {
	f := &c.flows[p.Flow]
	if lead := c.backlogInGPS(f, now) - float64(backlog); lead > f.Lead {
		f.Lead = lead
	}
	c.largestPacket = max(c.largestPacket, p.Bytes)
	if f.delays.Empty() { // the packet is still in GPS, so it is not late
		f.ahead++
		return
	}
	delayInGPS := *c.delays.Pop(&f.delays)
	late := (delay - delayInGPS) * c.rate
	if c.schedule != nil {
		leftGPS := traces.Instant{Base: p.Time, After: delayInGPS}
		late = c.schedule.Between(leftGPS, traces.Instant{Base: p.Time, After: delay})
	}
	if late > f.Lateness {
		f.Lateness = late
	}
}

// compareTotal compares the link's total backlog with GPS's at a checkpoint. If the two are equal, both systems run
// empty at the same instant, so the difference is the service between those instants.
func (l *Link) compareTotal(gps fluid.Horizon) {
	if l.arrivals == 0 {
		return
	}
	empty := l.End()
	var difference float64
	switch {
	case l.config.Schedule == nil:
		empty.After += float64(l.busyBytes-l.startedBytes) / l.rate
		difference = empty.SecondsSince(gps.Empty) * l.rate
	case l.total.packets > 0: // with a schedule, GPS is empty at every checkpoint, so the link should be too
		difference = float64(l.total.bytes) - l.sentOfCurrent()
	default:
		difference = l.config.Schedule.Between(gps.Empty, empty)
	}
	l.comparison.total = max(l.comparison.total, math.Abs(difference))
}
