package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

func (p *page) guarantees(all []replay.Guarantee) {
	var others []string
	label := "Checks"
	for len(all) > 0 {
		n := 1
		for n < len(all) && all[n].System == all[0].System {
			n++
		}
		own, name := all[:n], systemName(all[0].System)
		switch all = all[n:]; {
		case slices.ContainsFunc(own, func(g replay.Guarantee) bool { return !g.Held }):
			p.paragraph(label, "%s VIOLATED a guarantee. That is a fault in fairtail:", name)
		case n == 1:
			others = append(others, name)
			continue
		default:
			p.paragraph(label, "%s kept its guarantees against GPS:", name)
		}
		for _, g := range own {
			p.paragraph("", "- %s", describeGuarantee(g))
		}
		label = ""
	}
	if len(others) > 0 {
		p.paragraph(label, "%s kept the same total backlog as GPS.", strings.Join(others, ", "))
	}
}

func describeGuarantee(g replay.Guarantee) (text string) {
	worst, limit := units.Bytes(negligible(g)), units.Bytes(g.Limit)
	switch g.Name {
	case replay.Lateness:
		text = fmt.Sprintf("a packet left at most %s later (limit %s)", units.Seconds(negligible(g)), units.Seconds(g.Limit))
	case replay.LatenessInService:
		text = fmt.Sprintf("a packet left at most %s of service later (limit %s)", worst, limit)
	case replay.ExcessBacklog:
		text = fmt.Sprintf("a flow's backlog was at most %s larger (limit %s)", worst, limit)
	case replay.Lead:
		text = fmt.Sprintf("a flow was at most %s ahead (limit %s)", worst, limit)
	default:
		text = fmt.Sprintf("the total backlog was the same, to within %.1g B", g.Worst)
	}
	if !g.Held {
		text += " VIOLATED"
	}
	return text
}

// negligible returns a guarantee's worst case, or 0 if that is only rounding.
func negligible(g replay.Guarantee) float64 {
	if g.Worst <= g.Tolerance {
		return 0
	}
	return g.Worst
}

func (p *page) bounds(checks []replay.BoundCheck) {
	var closest, violated, crossed []string
	var guaranteed, others int
	for _, c := range checks {
		switch c.Kind {
		case replay.KindGuaranteed:
			if guaranteed++; c.Crossed > 0 {
				violated = append(violated, fmt.Sprintf("%s at %s", c.Name, units.Count(c.Crossed, "level")))
			} else if c.Closest > 0 && c.Name != "general_pgps" {
				closest = append(closest, fmt.Sprintf("%s%% of %s", units.Number(100*c.Closest), c.Name))
			}
		case replay.KindUpper, replay.KindLower:
			if others++; c.Crossed > 0 {
				crossed = append(crossed, fmt.Sprintf("%s (%s) at %d of %d levels", c.Name, c.Kind, c.Crossed, c.Points))
			}
		default:
		}
	}
	text := "Every guaranteed bound on the backlog tails held."
	switch {
	case guaranteed == 0:
		text = "None is guaranteed on this run."
	case len(violated) > 0:
		text = "A guaranteed bound was VIOLATED, which is a fault in fairtail: " + strings.Join(violated, ", ") + "."
	case len(closest) > 0:
		text += " At their closest the tails reached " + strings.Join(closest, ", ") + "."
	}
	if len(crossed) > 0 {
		text += " Those that rest on assumptions promise nothing for one finite run, which crossed " + strings.Join(crossed, ", ") + "."
	} else if others > 0 {
		text += " Those that rest on assumptions held."
	}
	p.paragraph("Bounds", "%s", text)
}
