package fit_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func pareto(t *testing.T, values []float64, options fit.ParetoOptions) (*fit.Sample, fit.ParetoFit) {
	t.Helper()
	sample := fit.NewSample(slices.Clone(values))
	found, err := fit.Pareto(sample, options)
	testenv.Must(t, err)
	return sample, found
}

func TestBitsAndBytesGiveTheSameShape(t *testing.T) {
	values := slices.Concat(draws(tail.Exponential{Scale: 30}, 2000, 1), draws(tail.Pareto{Shape: 1.5, Min: 50}, 1000, 2))
	_, inBytes := pareto(t, values, fit.ParetoOptions{})
	floats.Scale(8, values)
	_, inBits := pareto(t, values, fit.ParetoOptions{})
	testenv.Near(t, "shape", inBits.Shape.Value, inBytes.Shape.Value, 1e-10)
	testenv.Near(t, "minimum", inBits.Min, 8*inBytes.Min, 0)
}

func TestTheDiscreteFitIsExact(t *testing.T) {
	zipf, values := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 2.5, 1, 1<<50), make([]float64, 100_000)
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
		testenv.Near(t, "the way to the likelihood's top", step*(right-left)/2/(2*middle-left-right), 0, 1e-5)
		testenv.Near(t, "standard error", found.StandardError, step/math.Sqrt(2*middle-left-right), 1e-3*found.StandardError)
	}
	_, err := fit.Pareto(fit.NewSample(draws(tail.Exponential{Scale: 1}, 50, 1)), fit.ParetoOptions{Discrete: true})
	testenv.Says(t, err, "whole numbers")
}

func TestAVeryHeavyWeibullIsRecovered(t *testing.T) {
	found, err := fit.Weibull(fit.NewSample(draws(tail.Weibull{Shape: 0.1, Scale: 6000}, 10_000, 1)))
	if err != nil || found.Shape.Low > 0.1 || found.Shape.High < 0.1 || found.Scale.Low > 6000 || found.Scale.High < 6000 {
		t.Errorf("%+v, %v", found, err)
	}
}

func TestEachRivalFindsItsOwnLaw(t *testing.T) {
	const n = 200_000
	rng := rand.New(rand.NewPCG(1, 2))
	cutOff := slices.DeleteFunc(draws(tail.Pareto{Shape: 0.5, Min: 20}, n, 1), func(x float64) bool { return rng.Float64() > math.Exp(-x/2000) })
	for name, c := range map[string]struct {
		values []float64
		want   []float64
	}{
		"exponential":   {draws(tail.Exponential{Scale: 50}, n, 1), []float64{50}},
		"lognormal":     {draws(tail.Lognormal{Median: math.Exp(4), Sigma: 1.5}, n, 1), []float64{4, 1.5}},
		"weibull_tail":  {draws(tail.Weibull{Shape: 0.6, Scale: 100}, n, 1), []float64{0.6, 100}},
		"cutoff_pareto": {cutOff, []float64{0.5, 2000}},
	} {
		for _, discrete := range []bool{false, true} {
			if discrete {
				for i, x := range c.values {
					c.values[i] = math.Round(x)
				}
			}
			rivals := fit.Rivals(pareto(t, c.values, fit.ParetoOptions{Min: 25, Discrete: discrete}))
			own := rivals[slices.IndexFunc(rivals, func(r fit.Rival) bool { return r.Name == name })]
			if own.LogRatio >= 0 || own.P > 1e-6 {
				t.Errorf("%+v does not beat Pareto", own)
			}
			for i, p := range own.Parameters {
				testenv.Near(t, name+" "+p.Name, p.Value, c.want[i], 0.05*c.want[i])
			}
		}
	}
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
		if runtime.GOMAXPROCS(cores); !reflect.DeepEqual(test, again) {
			t.Fatalf("%+v on one core, %+v on all", again, test)
		}
	}
	testenv.Near(t, "the share of true power laws with p ≤ 0.25", small/60, 0.25, 3*math.Sqrt(0.25*0.75/60))
}

func realSamples(t *testing.T, name string) []float64 {
	t.Helper()
	values, _, err := ingest.ReadSamples(name, bytes.NewReader(testenv.Read(t, testenv.Data(t, "samples/"+name))), ingest.SampleOptions{})
	testenv.Must(t, err)
	return values
}

// The figures are those of Clauset, Shalizi and Newman's Table 6.1.
func TestPublishedPowerLaws(t *testing.T) {
	for _, c := range []struct {
		name                       string
		min, alpha, digit, tail, p float64
	}{
		{"words", 7, 1.95, 0.01, 2958, 0.49}, {"blackouts", 230000, 2.3, 0.1, 59, 0.62}, {"cities", 52457, 2.37, 0.01, 580, 0.76},
		{"flares", 323, 1.79, 0.01, 1711, 1}, {"quakes", 794, 1.64, 0.01, 11697, 0},
	} {
		sample, found := pareto(t, realSamples(t, c.name+".txt"), fit.ParetoOptions{Discrete: c.name == "words"})
		testenv.Near(t, c.name+" minimum", found.Min, c.min, 0.5)
		testenv.Near(t, c.name+" α", found.Shape.Value+1, c.alpha, c.digit/2)
		testenv.Near(t, c.name+" tail", float64(found.Distance.N), c.tail, 0)
		test, err := found.Bootstrap(t.Context(), sample, 60, 1)
		testenv.Must(t, err)
		if rejected := c.p <= 0.1; rejected != (test.P <= 0.1) || rejected != found.Distance.Rejected() {
			t.Errorf("%s: p = %v and distance %+v, published p = %v", c.name, test.P, found.Distance, c.p)
		}
	}
	testenv.Near(t, "the Nile's H", estimates(t, realSamples(t, "NileMin.txt"))[fit.Whittle].Value, 0.837, 0.0005)
}

func TestBestLawKeepsTheMeanAndFindsTheKind(t *testing.T) {
	for _, law := range []tail.Law{
		tail.Exponential{Scale: 2}, tail.Weibull{Shape: 0.5, Scale: 1}, tail.Lognormal{Median: 1, Sigma: 1}, tail.Pareto{Shape: 2.5, Min: 1}, tail.NewEmpirical([]float64{1, 2, 50}),
	} {
		values := draws(law, 5000, 1)
		found, _ := fit.BestLaw(values)
		testenv.Near(t, "mean", found.Mean(), floats.Sum(values)/5000, 1e-9)
		if reflect.TypeOf(found) != reflect.TypeOf(law) {
			t.Errorf("%T gives %T", law, found)
		}
	}
}
