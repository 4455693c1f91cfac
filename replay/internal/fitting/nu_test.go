package fitting

import (
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/result"
)

func TestTheBestSupportedNuIsChosen(t *testing.T) {
	none := &fit.UnfitError{Reason: "none"}
	byTail := func(value, low, high float64) result.BacklogFit {
		var b result.BacklogFit
		b.Fit.Curve.Nu = value
		b.Fit.Intervals = &fit.WBIntervals{Nu: fit.Estimate{Value: value, Low: low, High: high}}
		b.Scaling.Err = none
		return b
	}
	firm, open := byTail(0.5, 0.4, 0.6), byTail(0.3, 0.05, 1)
	scales := firm
	scales.Scaling = result.Fitted[result.ScalingFit]{}
	scales.Scaling.Fit.Nu = fit.Estimate{Value: 0.6, Low: 0.58, High: 0.62}
	unfit := open
	unfit.Err = none
	slope := &fit.Estimate{Value: 0.2, Low: 0.1, High: 0.35}
	nominal := new(0.8)

	type choice struct {
		source result.NuSource
		nu     float64
		weak   bool
	}
	for name, c := range map[string]struct {
		backlog result.BacklogFit
		slope   *fit.Estimate
		nominal *float64
		want    choice
	}{
		"scaling applies":          {scales, slope, nominal, choice{result.NuByScaling, 0.6, false}},
		"a firm tail":              {firm, slope, nominal, choice{result.NuByLeastSquares, 0.5, false}},
		"a model":                  {open, slope, nominal, choice{result.NuByModel, 0.8, false}},
		"a slope that says more":   {open, slope, nil, choice{result.NuBySlope, 0.2, true}},
		"only a slope":             {unfit, slope, nil, choice{result.NuBySlope, 0.2, true}},
		"only an open tail":        {open, nil, nil, choice{result.NuByLeastSquares, 0.3, true}},
		"a tail against the slope": {byTail(0.8, 0.5, 1), slope, nil, choice{result.NuByLeastSquares, 0.8, true}},
		"bursts without memory": {
			byTail(0.05, 0.05, 0.6), &fit.Estimate{Value: 1, Low: 0.9, High: 1}, nil,
			choice{result.NuByLeastSquares, 0.05, true},
		},
	} {
		nu := bestNu(&c.backlog, c.slope, c.nominal)
		if got := (choice{nu.Source, nu.Value, nu.Weak}); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
	if nu := bestNu(&unfit, nil, nil); nu != nil {
		t.Errorf("nothing gives %+v", nu)
	}
}
