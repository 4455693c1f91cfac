package fit_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func TestEachRivalFindsItsOwnLaw(t *testing.T) {
	const n = 200_000
	rng := rand.New(rand.NewPCG(1, 2))
	pastCutoff := func(x float64) bool { return rng.Float64() > math.Exp(-x/2000) }
	cutOff := slices.DeleteFunc(draws(tail.Pareto{Shape: 0.5, Min: 20}, n, 1), pastCutoff)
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

// From a known minimum, the Pareto and the exponential law both have closed forms, and so has Vuong's test.
func TestTheRatioTestAgainstAnExponentialLaw(t *testing.T) {
	values := draws(tail.Pareto{Shape: 3, Min: 1}, 60, 1)
	sample, found := pareto(t, values, fit.ParetoOptions{Min: 1})
	power := distuv.Pareto{Xm: 1, Alpha: found.Shape.Value}
	exponential := distuv.Exponential{Rate: 1 / (stat.Mean(values, nil) - 1)}
	ratios := make([]float64, len(values))
	for i, x := range values {
		ratios[i] = power.LogProb(x) - exponential.LogProb(x-1)
	}
	mean, deviation := stat.PopMeanStdDev(ratios, nil)
	z := math.Abs(mean) / deviation * math.Sqrt(float64(len(values)))

	rival := fit.Rivals(sample, found)[0]
	testenv.Near(t, rival.Name+" log ratio", rival.LogRatio, floats.Sum(ratios), 1e-4)
	testenv.Near(t, rival.Name+" p", rival.P, 2*distuv.UnitNormal.Survival(z), 1e-3)
}
