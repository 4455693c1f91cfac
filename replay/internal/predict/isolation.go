package predict

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory/isolation"
)

// maxJudged is the most flows among which LRD isolation is decided.
// Of more, nearly none have a ν, and the answer would be "uncertain" anyway.
const maxJudged = 100_000

// judgeIsolation says of each flow whether the others can make its tail heavier.
func (e *evaluator) judgeIsolation() {
	flows := e.r.Flows
	switch {
	case !e.in.Link.Stable() || e.in.Link.Schedule != nil:
		return
	case e.judgesByNu():
		for i, found := range isolation.Check(e.isolationLink(), Tails(e.in, e.r)) {
			flows[i].Isolation = found.Status
			if found.To >= 0 {
				flows[i].ExposedTo = &flows[found.To].Name
			}
		}
	default:
		for i := range flows {
			flows[i].Isolation = isolation.Uncertain
			if flows[i].MeanRate < flows[i].GuaranteedRate || len(flows) == 1 {
				flows[i].Isolation = isolation.FlowIsolated
			}
		}
	}
}

func (e *evaluator) judgesByNu() bool {
	return len(e.r.Flows) <= maxJudged && e.in.Link.TotalWeight > 0
}

func (e *evaluator) isolationLink() isolation.Link {
	return isolation.Link{Rate: float64(e.in.Link.Rate), TotalWeight: e.in.Link.TotalWeight}
}

// Tails returns the flows with how heavy their tails are, as the test of isolation takes them.
//
// A trace has its fitted ν. A model has its nominal one, unless a replay has fitted a ν with an interval.
// A flow that has neither may have any ν from 0 to 1.
func Tails(in *input.Input, r *result.Result) []isolation.Flow {
	_, replayed := r.Link.In(result.GPS)
	tails := make([]isolation.Flow, len(r.Flows))
	for i := range tails {
		flow := &r.Flows[i]
		rate := float64(flow.MeanRate)
		wellFitted := replayed && flow.Fits != nil && flow.Fits.Backlogs[0].Fit.Intervals != nil
		if nu, nominal := model.Nu(in.Spec(i)); nominal && !wellFitted {
			tails[i] = isolation.Exact(rate, flow.Weight, nu)
			continue
		}
		tails[i] = isolation.Flow{Rate: rate, Weight: flow.Weight, Nu: 1, NuLow: 0, NuHigh: 1}
		if flow.Fits != nil {
			narrow(&tails[i], &flow.Fits.Backlogs[0])
		}
	}
	return tails
}

// nuDeviation is about the standard deviation of a fitted ν in trials. It stands in for a missing interval.
const nuDeviation = 0.2

// narrow gives a flow what a fit shows of its ν.
func narrow(flow *isolation.Flow, backlog *result.BacklogFit) {
	if backlog.Err == nil {
		flow.Nu = backlog.Fit.Curve.Nu
	}
	switch intervals := backlog.Fit.Intervals; {
	case intervals != nil:
		flow.NuLow, flow.NuHigh = intervals.Nu.Low, intervals.Nu.High
	case backlog.Err == nil && !backlog.Fit.Weak:
		flow.NuLow, flow.NuHigh = flow.Nu-2*nuDeviation, min(flow.Nu+2*nuDeviation, 1)
	}
	// The fit looks no lower than its limit, so an interval that reaches it is open at that end.
	if flow.NuLow <= fit.MinNu {
		flow.NuLow = 0
	}
}
