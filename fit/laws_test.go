package fit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func draws(law tail.Law, n int, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 7))
	values := make([]float64, n)
	for i := range values {
		values[i] = law.Draw(rng)
	}
	return values
}

// slowPareto tries every minimum against every value.
func slowPareto(values []float64) (minimum, shape, distance float64) {
	values, distance = slices.Sorted(slices.Values(values)), math.Inf(1)
	for first, from := range values[:len(values)-9] {
		if first > 0 && values[first-1] == from || from == values[len(values)-1] {
			continue
		}
		n, logs, worst := float64(len(values)-first), 0.0, 0.0
		for _, x := range values[first:] {
			logs += math.Log(x / from)
		}
		for i, x := range values[first:] {
			below := 1 - math.Pow(x/from, -n/logs)
			worst = max(worst, math.Abs(below-float64(i)/n))
		}
		if worst < distance {
			minimum, shape, distance = from, n/logs, worst
		}
	}
	return minimum, shape, distance
}

func TestParetoEqualsAnExhaustiveSearch(t *testing.T) {
	for seed := range uint64(60) {
		values := slices.Concat(draws(tail.Exponential{Scale: 30}, 200, seed), draws(tail.Pareto{Shape: 1.5, Min: 50}, int(5*seed), seed+100))
		if seed%2 == 1 {
			for i := range values {
				values[i] = math.Ceil(values[i])
			}
		}
		minimum, shape, distance := slowPareto(values)
		got, err := fit.Pareto(fit.NewSample(values), fit.ParetoOptions{})
		testenv.Must(t, err)
		testenv.Near(t, "minimum", got.Min, minimum, 0)
		testenv.Near(t, "shape", got.Shape.Value, shape, 1e-10)
		testenv.Near(t, "distance", got.Distance.Value, distance, 1e-10)
	}
}

func TestWeibullMaximisesTheLikelihood(t *testing.T) {
	for _, law := range []tail.Weibull{{Shape: 0.1, Scale: 6000}, {Shape: 0.7, Scale: 1e-6}, {Shape: 25, Scale: 1500}} {
		values := draws(law, 2000, 1)
		got, err := fit.Weibull(fit.NewSample(slices.Clone(values)))
		testenv.Must(t, err)
		likelihood := func(shapeFactor, scaleFactor float64) (sum float64) {
			for _, x := range values {
				sum += distuv.Weibull{K: got.Shape.Value * shapeFactor, Lambda: got.Scale.Value * scaleFactor}.LogProb(x)
			}
			return sum
		}
		if best := likelihood(1, 1); best < max(likelihood(1.0001, 1), likelihood(0.9999, 1), likelihood(1, 1.0001), likelihood(1, 0.9999)) {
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
		if got.Shape.Low < 0.5 && 0.5 < got.Shape.High {
			shapes++
		}
		if got.Scale.Low < 3 && 3 < got.Scale.High {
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

func ExamplePareto() {
	values := make([]float64, 1000)
	for i := range values {
		values[i] = 100 * math.Pow((float64(i)+0.5)/1000, -1/1.5)
	}
	sample := fit.NewSample(append(values, 0))
	law, _ := fit.Pareto(sample, fit.ParetoOptions{})
	fmt.Printf("shape %.2f from %.0f, %d left out\n", law.Shape.Value, law.Min, sample.LeftOut)
	// Output: shape 1.50 from 100, 1 left out
}
