package synth

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/fairtail/fairtail/traces"
)

// MaxNoise is the most values of fractional Gaussian noise. They are made all at once, in about 100 bytes each.
const MaxNoise = 1 << 24

// Noise returns n values of fractional Gaussian noise with mean 0 and variance 1.
//
// Their covariance is exact, by the method of Davies and Harte. The covariances are laid out as one row of a circulant
// matrix, whose eigenvalues are that row's Fourier transform. Independent normal values with those eigenvalues for
// variances, transformed back, have the wanted covariance.
func Noise(n int, hurst float64, rng *rand.Rand) ([]float64, error) {
	if n < 1 || n > MaxNoise || !(hurst > 0 && hurst < 1) {
		return nil, fmt.Errorf(
			"fractional Gaussian noise needs 1 to %d values and a Hurst parameter between 0 and 1, not %d and %v",
			MaxNoise, n, hurst)
	}
	half := 1 << bits.Len(uint(max(n-1, 1))) // a power of two, at least n
	row := make([]float64, 2*half)
	row[0] = 1
	for k := 1; k <= half; k++ {
		row[k] = noiseCovariance(float64(k), hurst)
		row[2*half-k] = row[k]
	}
	transform := fourier.NewFFT(2 * half)
	spectrum := transform.Coefficients(nil, row)
	for k, eigenvalue := range spectrum {
		deviation := math.Sqrt(max(real(eigenvalue), 0) / float64(2*half))
		if k == 0 || k == half { // these two coefficients of a real sequence are real
			spectrum[k] = complex(deviation*rng.NormFloat64(), 0)
		} else {
			spectrum[k] = complex(deviation/math.Sqrt2*rng.NormFloat64(), deviation/math.Sqrt2*rng.NormFloat64())
		}
	}
	return transform.Sequence(row, spectrum)[:n:n], nil
}

// noiseCovariance returns the covariance at a lag k ≥ 1, which is ((k+1)^2H − 2·k^2H + (k−1)^2H)/2. At a long lag those
// terms almost cancel, so k^2H is taken out of each first.
func noiseCovariance(k, hurst float64) float64 {
	above := math.Expm1(2 * hurst * math.Log1p(1/k))  // (1 + 1/k)^2H − 1
	below := math.Expm1(2 * hurst * math.Log1p(-1/k)) // (1 − 1/k)^2H − 1
	return math.Pow(k, 2*hurst) * (above + below) / 2
}

// FGN sends one frame in every interval, of (Rate + Deviation·Z)·Interval bytes, where Z is fractional Gaussian noise.
// A negative amount is taken from the next frames, which keeps the mean and all longer sums right.
type FGN struct {
	Rate      traces.Rate // mean, above 0
	Deviation traces.Rate // the standard deviation of the rate over one interval, above 0
	Hurst     float64     // in (0, 1)
	Interval  traces.Time // above 0
}

// Frames returns the amounts before end, numbered as the given flow. Cut them with [traces.Segment].
func (f FGN) Frames(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if !positive(float64(f.Rate)) || !positive(float64(f.Deviation)) || f.Interval <= 0 || end <= 0 {
		return invalid(f, "a rate, a deviation, an interval and an end above 0")
	}
	intervals := (end-1)/f.Interval + 1
	noise, err := Noise(int(min(intervals, MaxNoise+1)), f.Hurst, rng)
	if err != nil {
		return failing(fmt.Errorf("%w; lengthen the interval, or shorten the run", err))
	}
	var next int
	var owed float64 // bytes that the model has produced but not sent; it may be negative
	return traces.StreamFunc(func(batch []traces.Packet) (n int, err error) {
		for ; n < len(batch) && next < len(noise); n++ {
			owed += (float64(f.Rate) + float64(f.Deviation)*noise[next]) * f.Interval.SecondsSince(0)
			bytes := max(math.Round(owed), 0)
			if bytes > math.MaxInt32 {
				return 0, needs(f, "at most 2 GiB in an interval; shorten it")
			}
			batch[n] = traces.Packet{Time: traces.Time(next) * f.Interval, Flow: flow, Bytes: int32(bytes)}
			owed -= bytes
			next++
		}
		return countOrEOF(n)
	})
}
