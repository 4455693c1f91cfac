package result_test

import (
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay/result"
)

func TestALowerNuIsAHigherHurstParameter(t *testing.T) {
	var backlog result.BacklogFit
	backlog.Fit.Curve.Nu = 0.5
	backlog.Fit.Intervals = &fit.WBIntervals{Nu: fit.Estimate{Value: 0.5, Low: 0.25, High: 1}}
	got, ok := backlog.Hurst()
	if want := (fit.Estimate{Value: 0.75, Low: 0.5, High: 0.875}); got != want || !ok {
		t.Errorf("got %+v, %v; want %+v", got, ok, want)
	}
	backlog.Fit.Weak = true
	if _, ok := backlog.Hurst(); ok {
		t.Error("a weak fit gives a Hurst parameter")
	}
}

func TestABootstrapDecidesOnTheParetoLaw(t *testing.T) {
	for p, want := range map[float64]bool{0.02: true, 0.1: true, 0.11: false} {
		fits := result.ValueFits{Test: &fit.ParetoTest{P: p, Shape: fit.Estimate{Value: 2}, ShapeError: 0.5}}
		if got := fits.ParetoRejected(); got != want {
			t.Errorf("with p = %g, rejected is %v", p, got)
		}
		shape, standardError := fits.Shape()
		testenv.Near(t, "the shape", shape.Value, 2, 0)
		testenv.Near(t, "its error", standardError, 0.5, 0)
	}
}
