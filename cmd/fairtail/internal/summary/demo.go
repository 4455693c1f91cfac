package summary

import (
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// Demo describes two runs of the flows video and web, in that order. Web has a low weight
// in the first run, and a high one in the second.
func Demo(runs []*replay.Result, dir string) string {
	var p page
	p.paragraph("Demo", "SYNTHETIC traffic: a model of long-range dependent video shares a link with "+
		"50 Pareto on/off sources (web). The same packets are replayed with two sets of weights.")
	p.inputs(runs[0])
	p.link(runs[0])
	p.blankLine()
	p.flowTableHead(runs[0])
	for _, r := range runs {
		for i := range r.Flows {
			p.flowRows(r, &r.Flows[i])
		}
		p.blankLine()
	}
	p.demoFinding(runs[0], runs[1])
	p.flowTableKey(runs[0])
	p.guarantees(worstGuarantees(runs))
	p.bounds(joinedBoundChecks(runs))
	p.looseness(runs[0], ", at the first weights")
	p.files(dir)
	return p.String()
}

// demoFinding compares the web flow at its two weights.
func (p *page) demoFinding(lowRun, highRun *replay.Result) {
	const web = 1
	low, high := &lowRun.Flows[web], &highRun.Flows[web]
	exposed, _ := low.In(replay.WFQ)
	isolated, _ := high.In(replay.WFQ)
	p.paragraph("Finding", "Web sends %s. "+
		"Weight %s guarantees it only %s, so it waits out the video's bursts: its backlog reaches %s. "+
		"Weight %s guarantees it %s, and its backlog stays within %s.",
		units.Rate(measuredRate(lowRun, low)),
		units.Number(low.Weight), units.Rate(low.GuaranteedRate), units.Bytes(exposed.Backlog.Max),
		units.Number(high.Weight), units.Rate(high.GuaranteedRate), units.Bytes(isolated.Backlog.Max))
}

// worstGuarantees returns each guarantee from a run that violated it, or else from the run that came nearest.
// All runs list the same guarantees in the same order.
func worstGuarantees(runs []*replay.Result) (worst []replay.Guarantee) {
	for _, r := range runs {
		for i, g := range r.Guarantees {
			switch {
			case i == len(worst):
				worst = append(worst, g)
			case !g.Held, worst[i].Held && g.Worst > worst[i].Worst:
				worst[i] = g
			}
		}
	}
	return worst
}

// joinedBoundChecks sums up the bounds over the flows of all runs.
func joinedBoundChecks(runs []*replay.Result) []replay.BoundCheck {
	var joined replay.Result
	for _, r := range runs {
		joined.Flows = append(joined.Flows, r.Flows...)
	}
	return joined.BoundChecks()
}
