package fit_test

import (
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func TestWeibullMaximisesTheLikelihood(t *testing.T) {
	for _, law := range []tail.Weibull{{Shape: 0.1, Scale: 6000}, {Shape: 0.7, Scale: 1e-6}, {Shape: 25, Scale: 1500}} {
		values := draws(law, 2000, 1)
		got, err := fit.Weibull(fit.NewSample(slices.Clone(values)))
		testenv.Must(t, err)
		likelihood := func(shapeFactor, scaleFactor float64) (sum float64) {
			near := distuv.Weibull{K: got.Shape.Value * shapeFactor, Lambda: got.Scale.Value * scaleFactor}
			for _, x := range values {
				sum += near.LogProb(x)
			}
			return sum
		}
		nearby := max(likelihood(1.0001, 1), likelihood(0.9999, 1), likelihood(1, 1.0001), likelihood(1, 0.9999))
		if likelihood(1, 1) < nearby {
			t.Errorf("%+v is not the most likely", got)
		}
		if got.Distance.Rejected() {
			t.Errorf("%+v is rejected on its own draws", law)
		}
	}
	got, err := fit.Weibull(fit.NewSample(draws(tail.Pareto{Shape: 1.2, Min: 1}, 2000, 1)))
	if err != nil || !got.Distance.Rejected() {
		t.Errorf("Pareto draws pass as Weibull: %+v, %v", got, err)
	}
}

func TestWeibullIntervalsCoverTheTruth(t *testing.T) {
	const trials = 400
	var shapes, scales float64
	for seed := range uint64(trials) {
		got, err := fit.Weibull(fit.NewSample(draws(tail.Weibull{Shape: 0.5, Scale: 3}, 300, seed)))
		testenv.Must(t, err)
		if covers(got.Shape, 0.5) {
			shapes++
		}
		if covers(got.Scale, 3) {
			scales++
		}
	}
	testenv.Near(t, "coverage of the shape", shapes/trials, 0.95, 0.035)
	testenv.Near(t, "coverage of the scale", scales/trials, 0.95, 0.035)
}

func TestTooLittleDataGivesAReason(t *testing.T) {
	for reason, values := range map[string][]float64{
		"2 values above 0":   {5, 5, 0, 0, 0},
		"0 values above 0":   nil,
		"the same":           slices.Repeat([]float64{1500}, 50),
		"four digits":        slices.Repeat([]float64{41666666, 41666667, 41666668}, 50),
		"only two different": slices.Repeat([]float64{64, 1500}, 50),
	} {
		sample := fit.NewSample(values)
		_, err := fit.Pareto(sample, fit.ParetoOptions{})
		testenv.Says(t, err, "cannot be estimated", reason)
		_, err = fit.Weibull(sample)
		testenv.Says(t, err, "cannot be estimated", reason)
	}
}

func TestAVeryHeavyWeibullIsRecovered(t *testing.T) {
	found, err := fit.Weibull(fit.NewSample(draws(tail.Weibull{Shape: 0.1, Scale: 6000}, 10_000, 1)))
	if err != nil || !covers(found.Shape, 0.1) || !covers(found.Scale, 6000) {
		t.Errorf("%+v, %v", found, err)
	}
}

func TestBestLawKeepsTheMeanAndFindsTheKind(t *testing.T) {
	for _, law := range []tail.Law{
		tail.Exponential{Scale: 2},
		tail.Weibull{Shape: 0.5, Scale: 1},
		tail.Lognormal{Median: 1, Sigma: 1},
		tail.Pareto{Shape: 2.5, Min: 1},
		tail.NewEmpirical([]float64{1, 2, 50}),
	} {
		values := draws(law, 5000, 1)
		found, _ := fit.BestLaw(values)
		testenv.Near(t, "mean", found.Mean(), floats.Sum(values)/5000, 1e-9)
		if reflect.TypeOf(found) != reflect.TypeOf(law) {
			t.Errorf("%T gives %T", law, found)
		}
	}
}
