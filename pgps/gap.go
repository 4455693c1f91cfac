package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// Gap is the farthest that a link has been from GPS, beside what Parekh and
// Gallager guarantee for WFQ. All is in bytes of link service; divide by the rate for seconds.
type Gap struct {
	// Lateness is how much later than in GPS any packet left. At most LargestPacket.
	Lateness float64
	// Excess is how far any flow's backlog got above its backlog in GPS. At most LargestPacket.
	Excess float64
	// Total is the largest difference between the two total backlogs, which are
	// the same in theory. They are compared at the end of every busy period, and
	// within long ones every few steps.
	Total float64

	LargestPacket float64 // L
	// Slack is how far rounding and ties may take each figure past its limit:
	// 100·[fluid.Tolerance] of the bytes in the longest busy period.
	Slack float64
}

// Gap returns the link's distance from GPS so far.
func (l *Link) Gap() Gap {
	g := &l.gauge
	return Gap{
		Lateness: g.lateness * l.rate, Excess: g.excess, Total: g.total,
		LargestPacket: float64(g.largest), Slack: 100 * fluid.Tolerance * float64(g.busiest),
	}
}

// gauge measures a Gap.
type gauge struct {
	clock  []fluid.Piece // from the current piece on
	delays traces.Pool[float64]

	lateness      float64 // seconds
	excess, total float64
	largest       int32
	busiest       int64
}

// reference is what a link knows of one flow in GPS. Both keep a flow's packets
// in order, so their departures pair up without a search.
type reference struct {
	weight  float64
	lastTag fluid.Tag
	delays  traces.Queue // of the packets that have left GPS but not the link
	ahead   int64        // packets that have left the link but not GPS
}

func (g *gauge) leftGPS(f *reference, delay float64) {
	if f.ahead > 0 {
		f.ahead--
		return
	}
	*g.delays.Push(&f.delays) = delay
}

func (g *gauge) leftLink(f *reference, delay float64) {
	if f.delays.Empty() {
		f.ahead++
		return
	}
	if late := delay - *g.delays.Pop(&f.delays); late > g.lateness {
		g.lateness = late
	}
}

// compareBacklog is called as a flow's packet goes on the wire. That is where its
// excess peaks: it can only grow while the flow waits, and shrink while it sends.
func (g *gauge) compareBacklog(f *reference, backlog float64, now traces.Instant) {
	if backlog <= g.excess {
		return
	}
	for len(g.clock) > 1 && now.SecondsSince(g.clock[1].Start) >= 0 {
		g.clock = g.clock[1:]
	}
	if excess := backlog - f.weight*f.lastTag.Sub(g.clock[0].At(now)); excess > g.excess {
		g.excess = min(excess, backlog) // GPS's backlog stops at 0
	}
}

func (g *gauge) compareTotal(difference float64) { g.total = max(g.total, math.Abs(difference)) }
