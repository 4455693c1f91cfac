package scaling

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fairtail/fairtail/fit"
)

const (
	// minOctaves is the fewest octaves through which a line is drawn.
	minOctaves = 6
	// roughness is by how much the logarithm to base 2 of an energy may lie off the line, however many pairs it has.
	// Without it, a fine octave with a million pairs would fail the test for a bend that harms nothing.
	roughness = 0.02
	// bendLevel is the p below which the octaves are taken not to lie on a line.
	bendLevel = 0.005
	// z95 is how many standard errors a 95% interval reaches to either side.
	z95 = 1.96
)

// Slope is the line through the coarse octaves' energies. If the bytes in a time t have the variance σ²·t^2H, then
//
//	energy(t) = σ²·t^2H·(4 − 2^2H).
type Slope struct {
	// H is the Hurst parameter, which is half the line's slope on logarithmic axes. It may be above 1.
	H float64
	// HError is its standard error, if the line is straight and goes on so.
	HError float64
	// Straight means that the octaves from the line's first up lie on it.
	Straight bool

	octaves Octaves
	first   int
	// The errors of the slope and of the line's height are independent at one time scale, the pivot.
	pivot, energy, logEnergyError float64
}

// Slope fits the longest line that takes in the coarsest octave and passes a chi-squared test.
// If none passes, it is the line through the coarsest few. The error is a [*fit.UnfitError].
func (o Octaves) Slope() (Slope, error) {
	if len(o) < minOctaves {
		return Slope{}, unfit("the flow is too short to be seen at %d time scales, each twice the last", minOctaves)
	}
	lastFlat := -1
	for i := range o {
		if o[i].Energy == 0 {
			lastFlat = i
		}
	}
	if len(o)-lastFlat-1 < minOctaves {
		return Slope{}, unfit("the flow's rate does not vary")
	}
	var line Slope
	for first := lastFlat + 1; first+minOctaves <= len(o) && !line.Straight; first++ {
		line = o.lineFrom(first)
	}
	return line, nil
}

func unfit(format string, args ...any) error {
	return &fit.UnfitError{Reason: fmt.Sprintf(format, args...)}
}

// lineFrom does weighted least squares, as in Abry and Veitch, "Wavelet analysis of long-range-dependent traffic".
func (o Octaves) lineFrom(first int) Slope {
	var x, y, weights []float64
	for _, octave := range o[first:] {
		// The logarithm of a mean of n squares is too low by ln(n/2) − ψ(n/2) on average.
		bias := mathext.Digamma(octave.Pairs/2) - math.Log(octave.Pairs/2)
		// Its variance is about 2/(n − 1), and more for values with a heavier tail than the Gaussian.
		variance := (2 + max(octave.Kurtosis, 0)) / (octave.Pairs - 1) / (math.Ln2 * math.Ln2)
		x = append(x, math.Log2(octave.Seconds))
		y = append(y, math.Log2(octave.Energy)-bias/math.Ln2)
		weights = append(weights, 1/(variance+roughness*roughness))
	}
	intercept, slope := stat.LinearRegression(x, y, weights, false)
	pivot := stat.Mean(x, weights)
	var leverage, misfit float64
	for i := range x {
		leverage += weights[i] * math.Pow(x[i]-pivot, 2)
		misfit += weights[i] * math.Pow(y[i]-intercept-slope*x[i], 2)
	}
	return Slope{
		H:              slope / 2,
		HError:         1 / math.Sqrt(leverage) / 2,
		Straight:       distuv.ChiSquared{K: float64(len(x) - 2)}.Survival(misfit) >= bendLevel,
		octaves:        o,
		first:          first,
		pivot:          math.Exp2(pivot),
		energy:         math.Exp2(intercept + slope*pivot),
		logEnergyError: math.Ln2 / math.Sqrt(floats.Sum(weights)),
	}
}

// Traffic that is not Gaussian noise at every scale nears its limiting slope slowly. A sum of on/off sources whose
// H is 0.6 has a slope of 0.68 over five minutes, and one whose H is 0.9 has a slope of 0.82. So beyond the slope's
// own error, H may lie below it by driftDown. It may lie above it by a part driftUp of the slope's excess over 0.5.
const (
	driftDown = 0.08
	driftUp   = 0.25
)

// Nu returns ν = 2 − 2H, kept within the range of the least-squares fit. The interval is rough, and
// widened, unless all octaves lie on the line and the traffic is near Gaussian at one of them.
func (s Slope) Nu() fit.Estimate {
	margin := z95 * s.HError
	lowH, highH := s.H-margin, s.H+margin
	rough := !s.Straight || s.first > 0 || !slices.ContainsFunc(s.testable(), Octave.nearGaussian)
	if rough {
		lowH -= driftDown
		highH += driftUp * max(s.H-0.5, 0)
	}
	nu := func(h float64) float64 { return min(max(2-2*h, fit.MinNu), fit.MaxNu) }
	return fit.Estimate{Value: nu(s.H), Low: nu(highH), High: nu(lowH), Rough: rough}
}

const (
	// testablePairs is the fewest pairs whose skewness and kurtosis say enough. Their errors are then 0.1 and 0.2.
	testablePairs = 512
	maxSkewness   = 0.35
	maxKurtosis   = 0.8
)

// testable returns the octaves on the line that have enough pairs to be compared with the Gaussian law.
func (s Slope) testable() Octaves {
	onLine := s.octaves[s.first:]
	end := slices.IndexFunc(onLine, func(o Octave) bool { return o.Pairs < testablePairs })
	return onLine[:end] // the coarsest octave always has too few
}

func (o Octave) nearGaussian() bool {
	return math.Abs(o.Skewness) <= maxSkewness && math.Abs(o.Kurtosis) <= maxKurtosis
}
