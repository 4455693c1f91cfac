package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// FlowGap is the farthest that a flow has been from GPS. All is in bytes; a
// time is given as the link's service in it, so at a constant rate divide by that for seconds.
type FlowGap struct {
	// Lateness is how much later than in GPS any packet left.
	Lateness float64
	// Lag is how far the flow's service fell behind GPS's, and so its backlog rose above. Lead is how far it got ahead.
	Lag, Lead float64
}

// Gap is the farthest that any flow has been from GPS. Under WFQ, lateness and lag are at most LargestPacket.
type Gap struct {
	FlowGap
	// Total is the largest difference between the two total backlogs, which are
	// the same in theory. They are compared at the end of every busy period, and
	// at a constant rate also within long ones, every few steps.
	Total float64

	LargestPacket float64 // L
	// Slack is how far rounding and ties may take each figure past its limit:
	// 100·[fluid.Tolerance] of the bytes in the longest busy period.
	Slack float64
}

// FlowGap returns a flow's distance from GPS so far, for a link from [Beside].
func (l *Link) FlowGap(flow int) FlowGap {
	if l.gauge == nil {
		return FlowGap{}
	}
	return l.gauge.flows[flow].FlowGap
}

// Gap returns the link's distance from GPS so far, for a link from [Beside].
func (l *Link) Gap() Gap {
	g := l.gauge
	if g == nil {
		return Gap{}
	}
	gap := Gap{Total: g.total, LargestPacket: float64(g.largest), Slack: 100 * fluid.Tolerance * float64(g.busiest)}
	for i := range g.flows {
		f := &g.flows[i]
		gap.Lateness, gap.Lag, gap.Lead = max(gap.Lateness, f.Lateness), max(gap.Lag, f.Lag), max(gap.Lead, f.Lead)
	}
	if g.schedule != nil {
		gap.Slack += g.schedule.Precision()
	}
	return gap
}

// gauge measures a Gap.
type gauge struct {
	flows  []reference
	clock  []fluid.Piece // from the current piece on
	delays traces.Pool[float64]
	// A packet starts when the one before it ends, so each virtual time is asked for twice.
	latest traces.Instant
	base   fluid.Tag
	growth float64

	rate     float64
	schedule *traces.Schedule
	total    float64
	largest  int32
	busiest  int64
}

// reference is what a link knows of one flow in GPS. Both keep a flow's packets
// in order, so their departures pair up without a search.
type reference struct {
	weight  float64
	lastTag fluid.Tag
	delays  traces.Queue // of the packets that have left GPS but not the link
	ahead   int64        // packets that have left the link but not GPS
	FlowGap
}

func newGauge(config fluid.Link) *gauge {
	g := &gauge{flows: make([]reference, len(config.Flows)), rate: float64(config.Rate), schedule: config.Schedule, latest: traces.Instant{After: -1}}
	for i, f := range config.Flows {
		g.flows[i].weight = f.Weight
	}
	return g
}

func (l *Link) begin(step *fluid.Step) {
	g := l.gauge
	l.departures, g.clock = l.departures[:0], step.Clock
	for i := range step.Departures {
		d := &step.Departures[i]
		if f := &g.flows[d.Flow]; f.ahead > 0 {
			f.ahead--
		} else {
			*g.delays.Push(&f.delays) = d.Delay
		}
	}
}

// moveTo finds the piece of the clock at an instant, and by how much virtual time has grown in it.
func (g *gauge) moveTo(now traces.Instant) {
	if now == g.latest {
		return
	}
	clock := g.clock
	for len(clock) > 1 && now.SecondsSince(clock[1].Start) >= 0 {
		clock = clock[1:]
	}
	piece := &clock[0]
	g.clock, g.latest, g.base, g.growth = clock, now, piece.Virtual, 0
	if seconds := now.SecondsSince(piece.Start); seconds > 0 && piece.Pace != 0 {
		g.growth = seconds / piece.Pace
	}
}

func (g *gauge) virtual(now traces.Instant) fluid.Tag {
	g.moveTo(now)
	return g.base.Add(g.growth)
}

// inGPS returns a flow's backlog there, which is negative once it is empty.
func (g *gauge) inGPS(f *reference, now traces.Instant) float64 {
	g.moveTo(now)
	return f.weight * (f.lastTag.Sub(g.base) - g.growth)
}

// started is called as a flow's packet goes on the wire. That is where its
// lag peaks: it can only grow while the flow waits, and shrink while it sends.
func (g *gauge) started(flow int32, backlog int64, now traces.Instant) {
	f := &g.flows[flow]
	if lag := float64(backlog) - g.inGPS(f, now); lag > f.Lag && float64(backlog) > f.Lag {
		f.Lag = min(lag, float64(backlog)) // GPS's backlog stops at 0
	}
}

func (g *gauge) finished(p *Packet, backlog int64, delay float64, now traces.Instant) {
	f := &g.flows[p.Flow]
	if lead := g.inGPS(f, now) - float64(backlog); lead > f.Lead {
		f.Lead = lead
	}
	if g.largest = max(g.largest, p.Bytes); f.delays.Empty() {
		f.ahead++
		return
	}
	ideal := *g.delays.Pop(&f.delays)
	late := (delay - ideal) * g.rate
	if g.schedule != nil {
		late = g.schedule.Between(traces.Instant{Base: p.Time, After: ideal}, traces.Instant{Base: p.Time, After: delay})
	}
	if late > f.Lateness {
		f.Lateness = late
	}
}

func (l *Link) compareTotal(gps fluid.Horizon) {
	var difference float64
	switch empty := l.End(); {
	case l.arrivals == 0:
	case l.config.Schedule == nil:
		empty.After += float64(l.busyBytes-l.sentBytes) / l.rate
		difference = empty.SecondsSince(gps.Empty) * l.rate
	case l.total.packets > 0: // with a schedule, GPS tells only when it is empty
		difference = float64(l.total.bytes) - l.sentOfCurrent()
	default:
		difference = l.config.Schedule.Between(gps.Empty, empty)
	}
	l.gauge.total = max(l.gauge.total, math.Abs(difference))
}
