package fit

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// periodogram is the power of a series at each Fourier frequency. Neighbouring frequencies are averaged into bands,
// so that a likelihood takes at most a few thousand terms however long the series is.
type periodogram struct {
	bands  []band // by rising frequency
	length int    // of the part of the series that was transformed
}

// band is some Fourier frequencies within half a percent of one another.
type band struct {
	frequency float64 // their mean, in radians for each value of the series
	power     float64 // their mean power
	count     float64
}

func newPeriodogram(x []float64) periodogram {
	p := periodogram{length: fastLength(len(x))}
	// Only the frequencies strictly between 0 and π are used.
	coefficients := fourier.NewFFT(p.length).Coefficients(nil, x[:p.length])[:(p.length-1)/2+1]
	for first := 1; first < len(coefficients); {
		end := min(first+1+first/200, len(coefficients))
		b := band{frequency: math.Pi * float64(first+end-1) / float64(p.length), count: float64(end - first)}
		for _, c := range coefficients[first:end] {
			b.power += (real(c)*real(c) + imag(c)*imag(c)) / b.count
		}
		p.bands = append(p.bands, b)
		first = end
	}
	return p
}

// fastLength returns the longest length up to n whose Fourier transform is quick: a short one, or one with no
// prime factor above 5. It drops at most a few percent of a long series.
func fastLength(n int) int {
	const short = 4096
	for ; n > short; n-- {
		rest := n
		for _, factor := range []int{2, 3, 5} {
			for rest%factor == 0 {
				rest /= factor
			}
		}
		if rest == 1 {
			break
		}
	}
	return n
}

// totals returns the power of the bands together, and the number of their frequencies.
func totals(bands []band) (power, count float64) {
	for _, b := range bands {
		power += b.power * b.count
		count += b.count
	}
	return power, count
}

// plot returns the power relative to its mean, averaged over quarter octaves of the frequency.
func (p periodogram) plot() (points []PlotPoint) {
	const quarterOctave = 1.19
	totalPower, totalCount := totals(p.bands)
	for rest := p.bands; len(rest) > 0; {
		end := rest[0].frequency * quarterOctave
		var frequency, power, count float64
		for len(rest) > 0 && rest[0].frequency < end {
			b := rest[0]
			frequency += b.frequency * b.count
			power += b.power * b.count
			count += b.count
			rest = rest[1:]
		}
		points = append(points, PlotPoint{
			X: frequency / count / (2 * math.Pi),
			Y: pointEstimate(power / count * totalCount / totalPower),
		})
	}
	return points
}
