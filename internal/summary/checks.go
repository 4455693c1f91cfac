package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

func (p *page) guarantees(guarantees []replay.Guarantee) {
	verdict := "WFQ kept its three guarantees against GPS:"
	if slices.ContainsFunc(guarantees, func(g replay.Guarantee) bool { return !g.Held }) {
		verdict = "A guarantee was VIOLATED. That is a fault in fairtail:"
	}
	p.paragraph("Checks", "%s", verdict)
	for _, g := range guarantees {
		var text string
		switch g.Name {
		case replay.Lateness:
			text = fmt.Sprintf("a packet left at most %s later (limit %s)", units.Seconds(negligible(g)), units.Seconds(g.Limit))
		case replay.ExcessBacklog:
			text = fmt.Sprintf("a flow's backlog was at most %s larger (limit %s)", units.Bytes(negligible(g)), units.Bytes(g.Limit))
		default:
			text = fmt.Sprintf("the total backlog was the same, to within %.1g B", g.Worst)
		}
		if !g.Held {
			text += " VIOLATED"
		}
		p.paragraph("", "- %s", text)
	}
}

// negligible returns a guarantee's worst case, or 0 if that is only rounding.
func negligible(g replay.Guarantee) float64 {
	if g.Worst <= g.Tolerance {
		return 0
	}
	return g.Worst
}

func (p *page) bounds(checks []replay.BoundCheck) {
	var closest, violated []string
	var points, exceeded int
	for _, c := range checks {
		switch {
		case c.Kind != replay.KindGuaranteed:
			points, exceeded = points+c.Points, exceeded+c.Exceeded
		case c.Exceeded > 0:
			violated = append(violated, fmt.Sprintf("%s at %s", c.Name, units.Count(c.Exceeded, "level")))
		case c.Closest > 0:
			closest = append(closest, fmt.Sprintf("%s%% of %s", units.Number(100*c.Closest), c.Name))
		}
	}
	text := "Every guaranteed bound on the backlog tails held."
	switch {
	case len(checks) == 0:
		text = "None, since no flow is tracked."
	case len(violated) > 0:
		text = "A guaranteed bound was VIOLATED, which is a fault in fairtail: " + strings.Join(violated, ", ") + "."
	case len(closest) > 0:
		text += " At their closest the tails reached " + strings.Join(closest, ", ") + "."
	}
	if exceeded > 0 {
		text += fmt.Sprintf(" Those from least-squares fits promise nothing, and were exceeded at %d of %d levels.", exceeded, points)
	}
	p.paragraph("Bounds", "%s", text)
}
