package pgps

import "github.com/fairtail/fairtail/fluid"

// FlowGap is the farthest that a flow has been from GPS. All figures are in bytes. A time is given as the bytes that
// the link can send in it, so at a constant rate, divide by that rate for seconds.
type FlowGap struct {
	// Lateness is how much later than in GPS any packet left.
	Lateness float64
	// Lag is how far the flow's service fell behind its service in GPS, and so how far its backlog rose above. Lead is
	// how far it got ahead.
	Lag, Lead float64
}

func (g *FlowGap) widen(to FlowGap) {
	g.Lateness = max(g.Lateness, to.Lateness)
	g.Lag = max(g.Lag, to.Lag)
	g.Lead = max(g.Lead, to.Lead)
}

// Gap is the farthest that any flow has been from GPS. Under WFQ, lateness and lag are at most LargestPacket.
type Gap struct {
	FlowGap
	// Total is the largest difference between the two total backlogs, which are the same in theory. They are compared
	// at the end of every busy period. At a constant rate they are also compared within long ones, every few steps.
	Total float64

	LargestPacket float64 // bytes
	// Slack is how far rounding and ties may take each figure past its limit: 100·[fluid.Tolerance] of the bytes in the
	// longest busy period.
	Slack float64
}

// FlowGap returns a flow's distance from GPS so far. It is zero unless the link is from [Beside].
func (l *Link) FlowGap(flow int) FlowGap {
	if l.comparison == nil {
		return FlowGap{}
	}
	return l.comparison.flows[flow].FlowGap
}

// Gap returns the link's distance from GPS so far. It is zero unless the link is from [Beside].
func (l *Link) Gap() Gap {
	c := l.comparison
	if c == nil {
		return Gap{}
	}
	gap := Gap{
		Total:         c.total,
		LargestPacket: float64(c.largestPacket),
		Slack:         100 * fluid.Tolerance * float64(c.mostBusyBytes),
	}
	if c.schedule != nil {
		gap.Slack += c.schedule.Precision()
	}
	for i := range c.flows {
		gap.widen(c.flows[i].FlowGap)
	}
	return gap
}
