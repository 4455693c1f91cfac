package scaling

import (
	"fmt"
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

// exactOctaves are those of 2^18 steps of a second whose bytes in a time t have the given variance.
func exactOctaves(variance func(t float64) float64) Octaves {
	var octaves Octaves
	for t := 1.0; t <= 1<<15; t *= 2 {
		pairs := (1 << 17) / t
		// The fit allows for the logarithm of a mean being too low, so these are made as low.
		low := math.Exp(-1/pairs - 1/(3*pairs*pairs))
		octaves = append(octaves, Octave{Seconds: t, Pairs: pairs, Energy: low * (4*variance(t) - variance(2*t))})
	}
	return octaves
}

func noise(hurst float64) Octaves {
	return exactOctaves(func(t float64) float64 { return 190.75 * 190.75 * math.Pow(t, 2*hurst) })
}

func slopeOf(t *testing.T, o Octaves) Slope {
	t.Helper()
	s, err := o.Slope()
	testenv.Must(t, err)
	return s
}

var loadOfNineTenths = Queue{Mean: 686.7, Rate: 763}

// Brownian input with the variance σ²·t gives exactly P{backlog > w} = exp(−2(c − m)·w/σ²).
func TestBrownianInputHasItsExponentialTail(t *testing.T) {
	s := slopeOf(t, noise(0.5))
	eta := 2 * 76.3 / (190.75 * 190.75)
	law, err := s.Law(loadOfNineTenths)
	testenv.Must(t, err)
	testenv.Near(t, "ν", law.Nu, 1, 1e-4)
	testenv.Near(t, "η", law.Eta/eta, 1, 1e-3)
	backlog, err := s.Backlog(loadOfNineTenths, 1<<18, 1e-6)
	testenv.Must(t, err)
	testenv.Near(t, "the backlog", backlog.Value/(math.Log(1e6)/eta), 1, 1e-3)
}

// The true backlogs are from importance sampling, and good to 1.5 times in probability. That is 5% to 13% here.
func TestNoiseHasItsSimulatedBacklogs(t *testing.T) {
	for hurst, truths := range map[float64][]float64{0.7: {23.4e3, 34.7e3, 47.8e3}, 0.8: {0.638e6, 1.17e6, 1.92e6}} {
		s := slopeOf(t, noise(hurst))
		if nu := s.Nu(); math.Abs(nu.Value-(2-2*hurst)) > 1e-4 || nu.Rough || nu.High-nu.Low > 0.05 {
			t.Errorf("at H = %g, ν is %+v", hurst, nu)
		}
		for i, p := range []float64{1e-4, 1e-5, 1e-6} {
			backlog, err := s.Backlog(loadOfNineTenths, 1<<18, p)
			testenv.Must(t, err)
			tolerance := math.Log(1.5) / -math.Log(p) / (2 - 2*hurst)
			testenv.Near(t, fmt.Sprint("the backlog at ", hurst, p), backlog.Value/truths[i], 1, tolerance)
		}
	}
}

func TestEachConditionThatFailsIsNamed(t *testing.T) {
	skewed, spiky := noise(0.7), noise(0.7)
	for i := range skewed {
		skewed[i].Skewness = 0.9
		spiky[i].Kurtosis = 3
	}
	zigzag := noise(0.7)
	for i := 0; i < len(zigzag); i += 2 {
		zigzag[i].Energy *= 30
	}
	// This has a memory of 32 s, and so a straight slope only far above that.
	knee := exactOctaves(func(t float64) float64 { return 1e4 * (t - 32*(1-math.Exp(-t/32))) })
	lateKnee := exactOctaves(func(t float64) float64 { return 1e4 * (t - 200*(1-math.Exp(-t/200))) })
	for _, c := range []struct {
		octaves Octaves
		queue   Queue
		want    string
	}{
		{noise(0.7), Queue{Mean: 700, Rate: 700}, "load below 1"},
		{noise(0.97), loadOfNineTenths, "without a steady mean"},
		{noise(0.3), loadOfNineTenths, "more even"},
		{skewed, loadOfNineTenths, "skewness of 0.9"},
		{spiky, loadOfNineTenths, "kurtosis of 3"},
		{zigzag, loadOfNineTenths, "no single power"},
		{knee, Queue{Mean: 100, Rate: 1000}, "builds up within"},
		{lateKnee, loadOfNineTenths, "too short to measure"},
	} {
		_, err := slopeOf(t, c.octaves).Law(c.queue)
		testenv.Says(t, err, c.want)
	}
}

func TestThereIsNoSlopeWithoutEnoughOctavesThatVary(t *testing.T) {
	_, err := noise(0.7)[:minOctaves-1].Slope()
	testenv.Says(t, err, "too short")
	_, err = exactOctaves(func(float64) float64 { return 0 }).Slope()
	testenv.Says(t, err, "does not vary")
}

func TestThereIsNoForecastFarBeyondTheTraceOrItsMean(t *testing.T) {
	s := slopeOf(t, noise(0.8))
	_, err := s.Backlog(Queue{Mean: 686.7, Rate: 700}, 1<<18, 1e-6)
	testenv.Says(t, err, "far longer than the trace")
	_, err = s.Backlog(Queue{Mean: 686.7, Rate: 716}, 1<<18, 1e-2)
	testenv.Says(t, err, "mean rate is too uncertain")
}
