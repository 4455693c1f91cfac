package summary

import (
	"strconv"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/theory/isolation"
)

const mostContracts = 20

// Admission describes the weights of a link, and the fate of a new flow.
func Admission(a *replay.Admission) string {
	var p page
	six := func(weight float64) string { return strconv.FormatFloat(weight, 'g', 6, 64) }
	p.paragraph("Link", "%s, load %s, total weight %s", units.Rate(a.Rate), units.Number(a.Load), six(a.TotalWeight))
	p.line("")
	const columns = "%-14s %12s %5s %8s %9s %9s  %s"
	p.line(columns, "flow", "mean rate", "ν", "given", "least", "proposed", "it is then")
	var exposed []replay.Contract
	for i, c := range a.Flows {
		if c.Status == isolation.Exposed || c.Status == isolation.Uncertain {
			exposed = append(exposed, c)
		}
		if i >= mostContracts && c.Name != a.New {
			continue
		}
		nu, given, least, proposed, outcome := "-", "-", six(c.Least), six(c.Proposed), string(c.ProposedStatus)
		if c.Nu != nil {
			if nu = decimals(2)(*c.Nu); c.Weak {
				nu += "*"
			}
		}
		if c.Weight != nil {
			given = six(*c.Weight)
		}
		if c.Name == a.New && !a.Admitted {
			proposed, outcome = "-", "refused"
			if a.Load >= 1-1e-12 {
				least = "-"
			}
		}
		p.line(columns, c.Name, units.Rate(c.MeanRate), nu, given, least, proposed, outcome)
	}
	if len(a.Flows) > mostContracts {
		p.line("… of %s; --json lists them all", units.Count(len(a.Flows), "flow"))
	}
	p.line("")
	label := "Given"
	for _, c := range exposed[:min(len(exposed), fewFlows)] {
		flow := replay.Flow{Isolation: c.Status}
		if c.ExposedTo != "" {
			flow.ExposedTo = &c.ExposedTo
		}
		p.paragraph(label, "%s at weight %s: %s", c.Name, six(*c.Weight), status(&flow))
		label = ""
	}
	if len(exposed) > fewFlows {
		p.paragraph("", "… and %s not surely isolated", units.Count(len(exposed)-fewFlows, "more flow"))
	}
	p.paragraph("Spare", "%s of the weight, with the proposed ones", six(a.Spare))
	if a.Admitted {
		p.paragraph("New", "%s is admitted.", a.New)
	} else if a.New != "" {
		p.paragraph("New", "%s is refused: %s.", a.New, a.Refusal)
	}
	p.paragraph("Key", "Above its least weight a flow is LRD isolated: no heavier flow can lower its ν. "+
		"A flow isolated one is guaranteed more than its mean rate.")
	return p.String()
}
