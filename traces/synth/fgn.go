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

// Noise returns n values of fractional Gaussian noise with mean 0 and variance 1. Their
// covariance is exact: it is embedded in a circulant matrix, as Davies and Harte do.
func Noise(n int, hurst float64, rng *rand.Rand) ([]float64, error) {
	if n < 1 || n > MaxNoise || !(hurst > 0 && hurst < 1) {
		return nil, fmt.Errorf("fractional Gaussian noise needs 1 to %d values and a Hurst parameter between 0 and 1, not %d and %v", MaxNoise, n, hurst)
	}
	half := 1 << bits.Len(uint(max(n-1, 1)))
	row := make([]float64, 2*half)
	row[0] = 1
	for k := 1; k <= half; k++ {
		// ((k+1)^2H − 2k^2H + (k−1)^2H)/2, without the loss of digits.
		lag := float64(k)
		row[k] = math.Pow(lag, 2*hurst) * (math.Expm1(2*hurst*math.Log1p(1/lag)) + math.Expm1(2*hurst*math.Log1p(-1/lag))) / 2
		row[2*half-k] = row[k]
	}
	transform := fourier.NewFFT(2 * half)
	spectrum := transform.Coefficients(nil, row)
	for k, eigenvalue := range spectrum {
		deviation := math.Sqrt(max(real(eigenvalue), 0) / float64(2*half))
		if k == 0 || k == half {
			spectrum[k] = complex(deviation*rng.NormFloat64(), 0)
		} else {
			spectrum[k] = complex(deviation/math.Sqrt2*rng.NormFloat64(), deviation/math.Sqrt2*rng.NormFloat64())
		}
	}
	return transform.Sequence(row, spectrum)[:n:n], nil
}

// FGN sends, once in every interval, an amount that is fractional Gaussian noise. A negative
// amount is taken from the next ones, which keeps the mean and all longer sums right.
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
	noise, err := Noise(int(min((end-1)/f.Interval+1, MaxNoise+1)), f.Hurst, rng)
	if err != nil {
		return failing(fmt.Errorf("%w; lengthen the interval, or shorten the run", err))
	}
	var next int
	var owed float64
	return traces.StreamFunc(func(batch []traces.Packet) (n int, err error) {
		for ; n < len(batch) && next < len(noise); n, next = n+1, next+1 {
			owed += (float64(f.Rate) + float64(f.Deviation)*noise[next]) * f.Interval.SecondsSince(0)
			bytes := max(math.Round(owed), 0)
			if bytes > math.MaxInt32 {
				return 0, needs(f, "at most 2 GiB in an interval; shorten it")
			}
			batch[n], owed = traces.Packet{Time: traces.Time(next) * f.Interval, Flow: flow, Bytes: int32(bytes)}, owed-bytes
		}
		return countOrEOF(n)
	})
}
