package fitting

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/scaling"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
)

// addScaling adds to a flow's fits what its arrivals say, and then chooses its ν.
// The least-squares fit is there already.
func addScaling(pass *simulate.Pass, alone *simulate.Alone) {
	flow := alone.In(pass.Result)
	backlog := &flow.Fits.Backlogs[0]
	slope, err := alone.Octaves.Slope()
	if flow.Fluid {
		err = &fit.UnfitError{Reason: "the flow is fluid, and has no packets to count"}
	}
	var bySlope *fit.Estimate
	if err == nil {
		bySlope = new(slope.Nu())
		backlog.Scaling.Fit.Nu = *bySlope
		backlog.Scaling.Fit.Law, err = slope.Law(scaling.Queue{Mean: flow.MeanRate, Rate: flow.Share})
	}
	if err != nil {
		backlog.Scaling = result.Fitted[result.ScalingFit]{Err: err}
	}
	// Heavy tails bend a backlog only at levels that a trace seldom reaches. Below those it passes for the backlog
	// of noise, and the bootstrap is sure of the wrong ν. Only the arrivals can show that they are no such noise.
	if intervals := backlog.Fit.Intervals; intervals != nil {
		intervals.Nu.Rough = bySlope == nil || bySlope.Rough
	}
	flow.Fits.Nu = bestNu(backlog, bySlope, nominalNu(pass.Input, pass.Result, alone.Flow))
	if flow.Fits.Nu != nil {
		flow.Fits.Nu.OfSlope = bySlope
	}
}

// nominalNu returns the ν that a model's parameters imply, or nil. Only a replay takes it: a fit is to show what
// the packets say.
func nominalNu(in *input.Input, r *result.Result, flow int) *float64 {
	if _, replayed := r.Link.In(result.GPS); !replayed || flow == simulate.WholeLink {
		return nil
	}
	if nu, known := model.Nu(in.Spec(flow)); known {
		return &nu
	}
	return nil
}

// firmWidth is the widest interval of ν that is not weak. Across it, a backlog at 1e-6 already changes many times over.
const firmWidth = 0.4

// bestNu returns the first that there is of: scaling where it applies, a firm least-squares fit, a model's
// own ν, and the better of the weak estimates. The slope and the nominal ν may be nil, and so may the answer.
func bestNu(backlog *result.BacklogFit, slope *fit.Estimate, nominal *float64) *result.BestNu {
	byTail := leastSquaresNu(backlog)
	switch {
	case backlog.Scaling.Err == nil:
		nu := backlog.Scaling.Fit.Nu
		return &result.BestNu{Estimate: nu, Source: result.NuByScaling, Weak: nu.High-nu.Low > firmWidth}
	case byTail != nil && !byTail.Weak:
		return byTail
	case nominal != nil:
		exact := fit.Estimate{Value: *nominal, Low: *nominal, High: *nominal}
		return &result.BestNu{Estimate: exact, Source: result.NuByModel}
	case slope == nil:
		return byTail
	}
	// Traffic that is not Gaussian can have a heavier tail than its slope says, as large bursts give it,
	// but no lighter one.
	atMost := fit.Estimate{Value: slope.Value, Low: fit.MinNu, High: slope.High, Rough: true}
	bySlope := &result.BestNu{Estimate: atMost, Source: result.NuBySlope, Weak: true}
	if byTail == nil || bySlope.High < byTail.High && bySlope.High >= byTail.Low {
		return bySlope
	}
	return byTail
}

// nuDeviation is about the standard deviation of a least-squares ν in trials. It stands in for a missing interval.
const nuDeviation = 0.2

func leastSquaresNu(backlog *result.BacklogFit) *result.BestNu {
	if backlog.Err != nil {
		return nil
	}
	wb := backlog.Fit
	nu := fit.Estimate{Value: wb.Curve.Nu, Low: fit.MinNu, High: fit.MaxNu, Rough: true}
	switch {
	case wb.Intervals != nil:
		nu = wb.Intervals.Nu
	case !wb.Weak:
		nu.Low = max(nu.Value-2*nuDeviation, fit.MinNu)
		nu.High = min(nu.Value+2*nuDeviation, fit.MaxNu)
	}
	weak := wb.Intervals == nil || nu.High-nu.Low > firmWidth
	return &result.BestNu{Estimate: nu, Source: result.NuByLeastSquares, Weak: weak}
}
