package fit

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// band is neighbouring Fourier frequencies, within half a percent of one another, with their mean power.
type band struct{ frequency, power, count float64 }

type periodogram struct {
	bands  []band
	length int
}

// quickLength returns the longest length up to n that transforms quickly. It drops at most a few percent of a long series.
func quickLength(n int) int {
	for ; n > 4096; n-- {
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

func newPeriodogram(x []float64) periodogram {
	p := periodogram{length: quickLength(len(x))}
	coefficients := fourier.NewFFT(p.length).Coefficients(nil, x[:p.length])[:(p.length-1)/2+1]
	for first := 1; first < len(coefficients); {
		end := min(first+1+first/200, len(coefficients))
		b := band{frequency: math.Pi * float64(first+end-1) / float64(p.length), count: float64(end - first)}
		for _, c := range coefficients[first:end] {
			b.power += (real(c)*real(c) + imag(c)*imag(c)) / b.count
		}
		p.bands, first = append(p.bands, b), end
	}
	return p
}

// logFGNSpectrum returns the log spectral density of fractional Gaussian noise, up to terms free of either h or the frequency.
func logFGNSpectrum(h, frequency float64) float64 {
	// Σ |λ + 2πk|^−(2H+1) over all k is two of Hurwitz's zeta functions.
	alpha, f := 2*h+1, frequency/(2*math.Pi)
	return math.Log(scaledZeta(alpha, f)[0]*math.Pow(f, -alpha)+scaledZeta(alpha, 1-f)[0]*math.Pow(1-f, -alpha)) + 2*math.Log(math.Sin(frequency/2))
}

// whittleSearch maximises Whittle's likelihood for a spectrum of the given shape and any scale.
// The mean of its logarithm is taken as the sum over the bands divided by span, or by their count if that is 0.
func whittleSearch(bands []band, span float64, logSpectrum func(h, frequency float64) float64, low, high float64) Estimate {
	var n float64
	for _, b := range bands {
		n += b.count
	}
	h := minimise(func(h float64) float64 {
		var ratio, logs float64
		for _, b := range bands {
			logF := logSpectrum(h, b.frequency)
			ratio, logs = ratio+b.count*b.power*math.Exp(-logF), logs+b.count*logF
		}
		return math.Log(ratio) + logs/cmp.Or(span, n)
	}, low, high, 4, 1e-5)
	// The Fisher information is the spread of ∂ ln f/∂H over the frequencies.
	const step = 1e-4
	var sum, squares float64
	for _, b := range bands {
		slope := (logSpectrum(h+step, b.frequency) - logSpectrum(h-step, b.frequency)) / (2 * step)
		sum, squares = sum+b.count*slope, squares+b.count*slope*slope
	}
	return normalEstimate(h, 1/math.Sqrt(squares-sum*sum/n))
}

func (p periodogram) whittle() HurstEstimate {
	// The formula holds past H = 1, so the search need not stop where the answer would look like one.
	const low, high = 0.01, 1.6
	e := HurstEstimate{Name: Whittle, H: whittleSearch(p.bands, 0, logFGNSpectrum, low, high), Plot: p.plot()}
	if e.H.Value <= low {
		e.Err = unfit("the series is periodic or a series of differences")
	} else if h := e.H.Value; h < 0.99 {
		// Beran's form, which other programs report: the whole density, integrated up to π. It exists only below 1.
		e.H = whittleSearch(p.bands, float64(p.length)/2, func(h, frequency float64) float64 {
			return logFGNSpectrum(h, frequency) + math.Log(math.Sin(math.Pi*h)*math.Gamma(2*h+1)) - 2*h*math.Log(2*math.Pi)
		}, max(h-0.1, low/2), min(h+0.1, 0.999))
	}
	return e
}

// localWhittle fits a power law to the lowest n^0.65 frequencies only.
func (p periodogram) localWhittle() HurstEstimate {
	highest, bands := 2*math.Pi*math.Pow(float64(p.length), -0.35), p.bands
	for bands[len(bands)-1].frequency > highest {
		bands = bands[:len(bands)-1]
	}
	var low, all float64
	for i, b := range p.bands {
		if all += b.power * b.count; i < len(bands) {
			low = all
		}
	}
	if low <= 1e-20*all {
		return HurstEstimate{Name: LocalWhittle, Err: unfit("the series is periodic")}
	}
	return HurstEstimate{Name: LocalWhittle, H: whittleSearch(bands, 0, func(h, frequency float64) float64 { return (1 - 2*h) * math.Log(frequency) }, -0.5, 2.5)}
}

// plot averages the periodogram over quarter octaves, relative to its mean.
func (p periodogram) plot() (points []PlotPoint) {
	var total, n float64
	for _, b := range p.bands {
		total, n = total+b.power*b.count, n+b.count
	}
	for rest := p.bands; len(rest) > 0; {
		var sum band
		for end := rest[0].frequency * 1.19; len(rest) > 0 && rest[0].frequency < end; rest = rest[1:] {
			sum = band{sum.frequency + rest[0].frequency*rest[0].count, sum.power + rest[0].power*rest[0].count, sum.count + rest[0].count}
		}
		points = append(points, PlotPoint{sum.frequency / sum.count / (2 * math.Pi), plain(sum.power / sum.count * n / total)})
	}
	return points
}
