package store

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/tail"
)

// rowOf returns the row of one parameter among those of some fits.
func rowOf(t *testing.T, fits result.Fits, model, parameter string) results.FitRow {
	t.Helper()
	rows := fitRows(&result.Flow{Name: "f", Fits: &fits}, 0.9)
	isWanted := func(row results.FitRow) bool { return row.Model == model && row.Parameter == parameter }
	at := slices.IndexFunc(rows, isWanted)
	if at < 0 {
		t.Fatalf("%s has no %s", model, parameter)
	}
	return rows[at]
}

func ofBacklog(f fit.WBFit, err error) result.Fits {
	f.Curve = tail.WB{C: 1, Eta: 0.5, Nu: 1.0 / 3}
	f.Envelope = tail.WB{C: 2, Eta: 0.5, Nu: 1.0 / 3}
	return result.Fits{Backlogs: []result.BacklogFit{{Fitted: result.Fitted[fit.WBFit]{Fit: f, Err: err}}}}
}

func TestARowHasTheCodesOfItsOwnModel(t *testing.T) {
	doubtful := ofBacklog(fit.WBFit{Weak: true, PowerLawBetter: true}, nil)
	withTest := func(p float64) result.Fits {
		values := result.ValueFits{Subject: result.Sizes, Test: &fit.ParetoTest{P: p}}
		values.Weibull.Fit.Distance = fit.Distance{Value: 0.001, N: 100}
		return result.Fits{Values: []result.ValueFits{values}}
	}
	for _, c := range []struct {
		fits             result.Fits
		model, parameter string
		want             []results.FitCode
	}{
		{ofBacklog(fit.WBFit{}, nil), "wb_envelope", "nu", nil},
		{ofBacklog(fit.WBFit{Weak: true}, nil), "wb", "nu", []results.FitCode{results.FitWeak, "tail_undecided"}},
		{ofBacklog(fit.WBFit{Weak: true}, &fit.UnfitError{Reason: "none"}), "wb", "nu", nil},
		{doubtful, "wbb", "mu", []results.FitCode{results.FitWeak, results.FitPowerLawBetter}},
		{doubtful, "power_law", "exponent", nil},
		{withTest(0.01), "pareto", "shape", []results.FitCode{results.FitRejected}},
		{withTest(0.01), "weibull", "shape", nil},
		{withTest(0.5), "pareto", "shape", nil},
	} {
		row := rowOf(t, c.fits, c.model, c.parameter)
		if want := *results.FitCodes(c.want...); row.Codes == nil || *row.Codes != want {
			t.Errorf("%s of %s: got %+v, want the codes %q", c.parameter, c.model, row, want)
		}
	}
}

func TestParametersAreStoredInBothOfTheirUsualForms(t *testing.T) {
	// η·w^ν is the same for w in bytes and in bits, and 8^(1/3) is 2.
	if got := *rowOf(t, ofBacklog(fit.WBFit{}, nil), "wb", "eta_bits").Value; fmt.Sprintf("%.12g", got) != "0.25" {
		t.Errorf("η for bits is %g", got)
	}
	values := result.ValueFits{Subject: result.Sizes}
	values.Pareto.Fit.Shape = fit.Estimate{Value: 1.5, Low: 1.25, High: 2}
	alpha := rowOf(t, result.Fits{Values: []result.ValueFits{values}}, "pareto", "alpha")
	if *alpha.Value != 2.5 || *alpha.Low != 2.25 || *alpha.High != 3 {
		t.Errorf("α is %g, from %g to %g", *alpha.Value, *alpha.Low, *alpha.High)
	}
}
