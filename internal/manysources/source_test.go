package manysources

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// With exponential periods, M is π·exp((Q + θ·R)·t)·1, for the chain's generator Q and its rates R.
// A Weibull law of shape 1 is exponential too, but goes the way of any other law.
func TestExponentialPeriodsGiveTheMatrixExponential(t *testing.T) {
	const on, off, peak = 2.0, 8.0, 3.0
	const p = on / (on + off)
	closed := newOnOff(theory.Source{
		Peak: peak, Active: tail.Exponential{Scale: on}, Idle: tail.Exponential{Scale: off},
	})
	general := newOnOff(theory.Source{
		Peak: peak, Active: tail.Weibull{Shape: 1, Scale: on}, Idle: tail.Weibull{Shape: 1, Scale: off},
	})
	for _, length := range []float64{1e-3, 0.3, 5, 100, 1e4} {
		for _, thetaTimesPeakBytes := range []float64{0.1, 3, 20, 300} {
			theta := thetaTimesPeakBytes / (peak * length)
			centred := mat.NewDense(2, 2, []float64{-1/on + theta*peak*(1-p), 1 / on, 1 / off, -1/off - theta*peak*p})
			centred.Scale(length, centred)
			var m mat.Dense
			m.Exp(centred)
			want := math.Log(p*(m.At(0, 0)+m.At(0, 1)) + (1-p)*(m.At(1, 0)+m.At(1, 1)))
			name := fmt.Sprintf("t = %g, θ = %g", length, theta)
			testenv.Near(t, name+", closed", closed.over(length)(theta).value, want, 1e-5*want)
			testenv.Near(t, name+", inverted", general.over(length)(theta).value, want, 4e-3*want)
		}
	}
}

func TestAPeriodicSourceAddsNothingOverManyCycles(t *testing.T) {
	s := theory.Source{Peak: 1, Active: tail.Constant{Value: 1}, Idle: tail.Constant{Value: 9}}
	const theta = 0.1
	for _, length := range []float64{150, 1e3, 1e6} {
		// At any length, the bytes differ from their mean by less than one burst.
		if got := newOnOff(s).over(length)(theta); got.value > theta {
			t.Errorf("t = %g: %+v", length, got)
		}
	}
}

func activeTime(s theory.Source, length float64, rng *rand.Rand) (sum float64) {
	active := rng.Float64() < s.Activity()
	draw := tail.Law.DrawResidual
	for left := length; left > 0; active = !active {
		law := s.Idle
		if active {
			law = s.Active
		}
		spent := min(draw(law, rng), left)
		if active {
			sum += spent
		}
		left -= spent
		draw = tail.Law.Draw
	}
	return sum
}

func TestAnyLawsGiveTheMeanOfSampledPaths(t *testing.T) {
	for _, idle := range []tail.Law{
		tail.Constant{Value: 6},
		tail.Pareto{Shape: 1.2, Min: 1},
		tail.Lognormal{Median: 2, Sigma: 1.5},
		tail.Weibull{Shape: 0.3, Scale: 1},
		tail.NewEmpirical([]float64{0, 1, 1, 30}),
	} {
		s := theory.Source{Peak: 1, Active: tail.Pareto{Shape: 1.5, Min: 1}, Idle: idle}
		for _, length := range []float64{0.5, 7, 60} {
			rng := rand.New(rand.NewPCG(1, 2))
			theta := 4 / length
			sample := make([]float64, 100_000)
			for i := range sample {
				sample[i] = math.Exp(theta * (activeTime(s, length, rng) - s.Activity()*length))
			}
			want, deviation := stat.MeanStdDev(sample, nil)
			got := math.Exp(newOnOff(s).over(length)(theta).value)
			name := fmt.Sprintf("idle %T, t = %g", idle, length)
			testenv.Near(t, name, got, want, 4*stat.StdErr(deviation, float64(len(sample))))
		}
	}
}

// Huge buffers overflow by periods that last for billions of means, whose chance is far below the rounding of 1.
func TestTheChanceOfOneLongPeriodKeepsItsDigits(t *testing.T) {
	for shape, length := range map[float64]float64{1.1: 1e15, 1.9: 1e13, 3: 1e7} {
		s := theory.Source{Peak: 1, Active: tail.Pareto{Shape: shape, Min: 1}, Idle: tail.Constant{Value: 10}}
		start, step := inversionPoints(length)
		var f transform
		for k, ratio := range newPeriod(s.Active).ratios(start, step) {
			z := complex(start, float64(k)*step)
			f[k] = 1 / (z + 1/(ratio*complex(s.Active.Mean(), 0))) // the transform of P{Xʳ > x}
		}
		got, uncertainty := invert(&f, length, rounding)
		want := s.Active.Residual(length)
		testenv.Near(t, fmt.Sprint("shape ", shape), got, want, 0.01*want)
		if uncertainty > 0.01*want {
			t.Errorf("shape %g: %g is uncertain by %g", shape, got, uncertainty)
		}
	}
}
