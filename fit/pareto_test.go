package fit_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func TestBitsAndBytesGiveTheSameShape(t *testing.T) {
	values := slices.Concat(
		draws(tail.Exponential{Scale: 30}, 2000, 1),
		draws(tail.Pareto{Shape: 1.5, Min: 50}, 1000, 2),
	)
	_, inBytes := pareto(t, values, fit.ParetoOptions{})
	floats.Scale(8, values)
	_, inBits := pareto(t, values, fit.ParetoOptions{})
	testenv.Near(t, "shape", inBits.Shape.Value, inBytes.Shape.Value, 1e-10)
	testenv.Near(t, "minimum", inBits.Min, 8*inBytes.Min, 0)
}

func TestTheDiscreteFitIsExact(t *testing.T) {
	zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 2.5, 1, 1<<50)
	values := make([]float64, 100_000)
	for i := range values {
		values[i] = float64(zipf.Uint64() + 1)
	}
	for _, minimum := range []float64{0, 1, 30} {
		_, found := pareto(t, values, fit.ParetoOptions{Discrete: true, Min: minimum})
		testenv.Near(t, "α", found.Shape.Value+1, 2.5, 3*found.StandardError)
		likelihood := func(alpha float64) (sum float64) {
			logZeta := math.Log(mathext.Zeta(alpha, found.Min))
			for _, x := range values {
				if x >= found.Min {
					sum -= alpha*math.Log(x) + logZeta
				}
			}
			return sum
		}
		best, step := found.Shape.Value+1, 1e-3
		left, middle, right := likelihood(best-step), likelihood(best), likelihood(best+step)
		// A parabola through those three points has its top at the estimate, and its curvature gives the error.
		curvature := 2*middle - left - right
		testenv.Near(t, "the way to the likelihood's top", step*(right-left)/2/curvature, 0, 1e-5)
		testenv.Near(t, "standard error", found.StandardError, step/math.Sqrt(curvature), 1e-3*found.StandardError)
	}
	_, err := fit.Pareto(fit.NewSample(draws(tail.Exponential{Scale: 1}, 50, 1)), fit.ParetoOptions{Discrete: true})
	testenv.Says(t, err, "whole numbers")
}

func TestBootstrapIsTheSameInParallelAndFair(t *testing.T) {
	var small float64
	for seed := range uint64(60) {
		sample, found := pareto(t, draws(tail.Pareto{Shape: 1.5, Min: 1}, 100, seed), fit.ParetoOptions{})
		test, err := found.Bootstrap(t.Context(), sample, 50, seed)
		testenv.Must(t, err)
		if test.P <= 0.25 {
			small++
		}
		cores := runtime.GOMAXPROCS(1)
		again, _ := found.Bootstrap(t.Context(), sample, 50, seed)
		runtime.GOMAXPROCS(cores)
		if !reflect.DeepEqual(test, again) {
			t.Fatalf("%+v on one core, %+v on all", again, test)
		}
	}
	testenv.Near(t, "the share of true power laws with p ≤ 0.25", small/60, 0.25, 3*math.Sqrt(0.25*0.75/60))
}

// The figures are those of Clauset, Shalizi and Newman's Table 6.1.
func TestPublishedPowerLaws(t *testing.T) {
	for _, c := range []struct {
		name                       string
		min, alpha, digit, tail, p float64
	}{
		{"words", 7, 1.95, 0.01, 2958, 0.49},
		{"blackouts", 230000, 2.3, 0.1, 59, 0.62},
		{"cities", 52457, 2.37, 0.01, 580, 0.76},
		{"flares", 323, 1.79, 0.01, 1711, 1},
		{"quakes", 794, 1.64, 0.01, 11697, 0},
	} {
		sample, found := pareto(t, realSamples(t, c.name+".txt"), fit.ParetoOptions{Discrete: c.name == "words"})
		testenv.Near(t, c.name+" minimum", found.Min, c.min, 0.5)
		testenv.Near(t, c.name+" α", found.Shape.Value+1, c.alpha, c.digit/2)
		testenv.Near(t, c.name+" tail", float64(found.Distance.N), c.tail, 0)
		test, err := found.Bootstrap(t.Context(), sample, 60, 1)
		testenv.Must(t, err)
		rejected := c.p <= 0.1
		if rejected != (test.P <= 0.1) || rejected != found.Distance.Rejected() {
			t.Errorf("%s: p = %v and distance %+v, published p = %v", c.name, test.P, found.Distance, c.p)
		}
	}
}

// slowPareto tries every minimum against every value.
func slowPareto(values []float64) (minimum, shape, distance float64) {
	values = slices.Sorted(slices.Values(values))
	distance = math.Inf(1)
	for first, from := range values[:len(values)-9] {
		repeated := first > 0 && values[first-1] == from
		if repeated || from == values[len(values)-1] {
			continue
		}
		n := float64(len(values) - first)
		var logs, worst float64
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
		values := slices.Concat(
			draws(tail.Exponential{Scale: 30}, 200, seed),
			draws(tail.Pareto{Shape: 1.5, Min: 50}, int(5*seed), seed+100),
		)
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
