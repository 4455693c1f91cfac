package fit

import "math"

// logSpectrum is the logarithm of a model's spectral density f(λ) for the Hurst parameter h, up to a constant.
type logSpectrum func(h, frequency float64) float64

// whittle fits the spectrum of fractional Gaussian noise to the whole periodogram.
func (p periodogram) whittle() HurstEstimate {
	// The spectrum's shape holds past H = 1. A search that stopped at 1 would make a series that is not stationary
	// look like one with strong memory.
	const low, high = 0.01, 1.6
	_, frequencies := totals(p.bands)
	e := HurstEstimate{Name: Whittle, H: whittleSearch(p.bands, frequencies, logFGNShape, low, high), Plot: p.plot()}
	h := e.H.Value
	switch {
	case h <= low:
		e.Err = unfit("the series is periodic or a series of differences")
	case h < 0.99:
		// The estimate is refined to the form that other programs report, from Beran, "Statistics for Long-Memory
		// Processes". It uses the whole density, integrated up to π, and so exists only below H = 1.
		e.H = whittleSearch(p.bands, float64(p.length)/2, logFGNDensity, max(h-0.1, low/2), min(h+0.1, 0.999))
	}
	return e
}

// logFGNShape is the spectrum of fractional Gaussian noise, without the factors that do not depend on λ:
//
//	f(λ) ∝ sin²(λ/2) · Σ |λ/2π + k|^−(2H+1), over all whole k.
func logFGNShape(h, frequency float64) float64 {
	alpha := 2*h + 1
	hurwitzZeta := func(q float64) float64 { return scaledZeta(alpha, q).weight * math.Pow(q, -alpha) }
	cycles := frequency / (2 * math.Pi)
	// The terms with k ≥ 0 make one zeta function, and those with k < 0 another.
	return math.Log(hurwitzZeta(cycles)+hurwitzZeta(1-cycles)) + 2*math.Log(math.Sin(frequency/2))
}

// logFGNDensity is that spectrum with its factor sin(πH)·Γ(2H+1)·(2π)^−2H.
func logFGNDensity(h, frequency float64) float64 {
	return logFGNShape(h, frequency) + math.Log(math.Sin(math.Pi*h)*math.Gamma(2*h+1)) - 2*h*math.Log(2*math.Pi)
}

// localWhittle fits f(λ) ∝ λ^(1−2H) to the lowest n^0.65 frequencies only, so short-range correlations matter
// little. See Robinson, "Gaussian semiparametric estimation of long range dependence".
func (p periodogram) localWhittle() HurstEstimate {
	highest := 2 * math.Pi * math.Pow(float64(p.length), -0.35)
	bands := p.bands
	for bands[len(bands)-1].frequency > highest {
		bands = bands[:len(bands)-1]
	}
	lowPower, frequencies := totals(bands)
	totalPower, _ := totals(p.bands)
	if lowPower <= 1e-20*totalPower {
		return HurstEstimate{Name: LocalWhittle, Err: unfit("the series is periodic")}
	}
	powerLaw := func(h, frequency float64) float64 { return (1 - 2*h) * math.Log(frequency) }
	return HurstEstimate{Name: LocalWhittle, H: whittleSearch(bands, frequencies, powerLaw, -0.5, 2.5)}
}

// whittleSearch returns the H in [low, high] that maximises Whittle's approximate likelihood, for a spectrum f of
// any scale. With the periodogram I, that H minimises
//
//	ln Σ I(λ)/f(λ) + (Σ ln f(λ))/m.
//
// The second term is the mean of ln f, so m is the number of frequencies, or nearly that.
func whittleSearch(bands []band, m float64, logF logSpectrum, low, high float64) Estimate {
	cost := func(h float64) float64 {
		var ratios, logs float64
		for _, b := range bands {
			log := logF(h, b.frequency)
			ratios += b.count * b.power * math.Exp(-log)
			logs += b.count * log
		}
		return math.Log(ratios) + logs/m
	}
	h := minimise(cost, low, high, 4, 1e-5)
	return normalEstimate(h, 1/math.Sqrt(fisherInformation(bands, logF, h)))
}

// fisherInformation returns the sum, over the frequencies, of the squared deviations of ∂ ln f/∂H from its mean.
func fisherInformation(bands []band, logF logSpectrum, h float64) float64 {
	const step = 1e-4
	var n, sum, squares float64
	for _, b := range bands {
		slope := (logF(h+step, b.frequency) - logF(h-step, b.frequency)) / (2 * step)
		n += b.count
		sum += b.count * slope
		squares += b.count * slope * slope
	}
	return squares - sum*sum/n
}
