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
// A tracked flow has its best supported ν. A model has its nominal one if it is not tracked, or was not replayed.
// A flow that has neither may have any ν from 0 to 1.
func Tails(in *input.Input, r *result.Result) []isolation.Flow {
	_, replayed := r.Link.In(result.GPS)
	tails := make([]isolation.Flow, len(r.Flows))
	for i := range tails {
		flow := &r.Flows[i]
		rate := float64(flow.MeanRate)
		fitted := flow.Fits != nil && flow.Fits.Nu != nil
		nominal, isModel := model.Nu(in.Spec(i))
		switch {
		case isModel && (!fitted || !replayed):
			tails[i] = isolation.Exact(rate, flow.Weight, nominal)
		case fitted:
			tails[i] = within(flow.Fits.Nu.Estimate, rate, flow.Weight)
		default:
			tails[i] = isolation.Flow{Rate: rate, Weight: flow.Weight, Nu: 1, NuLow: 0, NuHigh: 1}
		}
	}
	return tails
}

func within(nu fit.Estimate, rate, weight float64) isolation.Flow {
	flow := isolation.Flow{Rate: rate, Weight: weight, Nu: nu.Value, NuLow: nu.Low, NuHigh: nu.High}
	// No fit looks lower than its limit, so an interval that reaches it is open at that end.
	if flow.NuLow <= fit.MinNu {
		flow.NuLow = 0
	}
	return flow
}
