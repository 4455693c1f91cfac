package summary

import (
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// Demo describes runs of the same two flows, video and web, under different weights.
func Demo(runs []*replay.Result, dir string) string {
	var p page
	p.paragraph("Demo", "SYNTHETIC traffic: a model of long-range dependent video shares a link with 50 Pareto on/off "+
		"sources (web). The same packets are replayed with two sets of weights.")
	p.inputs(runs[0])
	p.link(runs[0])
	var guarantees []replay.Guarantee
	var all replay.Result
	p.line("")
	p.flowHeading(runs[0])
	for _, r := range runs {
		for i := range r.Flows {
			p.flow(r, &r.Flows[i])
		}
		p.line("")
		all.Flows = append(all.Flows, r.Flows...)
		for i, g := range r.Guarantees {
			if i == len(guarantees) {
				guarantees = append(guarantees, g)
			} else if g.Worst > guarantees[i].Worst && guarantees[i].Held || !g.Held {
				guarantees[i] = g
			}
		}
	}
	low, high := &runs[0].Flows[1], &runs[1].Flows[1]
	exposed, _ := low.In(replay.WFQ)
	shielded, _ := high.In(replay.WFQ)
	p.paragraph("Finding", "Web sends %s. Weight %s guarantees it only %s, so it waits out the video's bursts: its backlog reaches %s. "+
		"Weight %s guarantees it %s, and its backlog stays within %s.",
		units.Rate(measuredRate(runs[0], low)), units.Number(low.Weight), units.Rate(low.GuaranteedRate), units.Bytes(exposed.Backlog.Max),
		units.Number(high.Weight), units.Rate(high.GuaranteedRate), units.Bytes(shielded.Backlog.Max))
	p.key(runs[0])
	p.guarantees(guarantees)
	p.bounds(all.BoundChecks())
	p.files(dir)
	return p.String()
}
