package fit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The intervals of H hold for fractional Gaussian noise. These tests look for signs that a series is something else.
// Their limits are set so that together they doubt only a few in a hundred series of true noise.
const (
	// misfitLevel is the p below which the spectrum is taken not to be that of the noise.
	misfitLevel = 0.01
	// maxDrift is by how many standard errors the H of the low frequencies may differ from that of all.
	maxDrift = 2.8
	// A skewness or an excess kurtosis counts if it is momentErrors standard errors from 0, and also above its limit
	// here. Those limits pass counts of Poisson packets, on which the intervals hold.
	momentErrors = 3
	maxSkewness  = 0.5
	maxKurtosis  = 0.3
)

// unlikeNoise says how a series differs from fractional Gaussian noise, or is empty.
// It takes the series's periodogram, and the estimates from all its frequencies and from the low ones.
func unlikeNoise(x []float64, spectrum periodogram, whole, local HurstEstimate) string {
	n := float64(len(x))
	// For n independent normal values, the skewness has the variance 6/n, and the kurtosis 24/n.
	skewness, kurtosis := stat.Skew(x, nil), stat.ExKurtosis(x, nil)
	skewed := math.Abs(skewness) > max(maxSkewness, momentErrors*math.Sqrt(6/n))
	oddTails := math.Abs(kurtosis) > max(maxKurtosis, momentErrors*math.Sqrt(24/n))
	switch {
	case skewed || oddTails:
		return fmt.Sprintf("the values are not Gaussian (skewness %.2f, excess kurtosis %.2f)", skewness, kurtosis)
	case whole.Err != nil || local.Err != nil || spectrum.chanceOfMisfit(whole.H.Value) < misfitLevel:
		return "the spectrum is not that of fractional Gaussian noise"
	case drift(whole.H, local.H) > maxDrift:
		return "H changes with the time scale"
	}
	return ""
}

// drift returns by how many standard errors two estimates differ. The estimate from the whole spectrum is the most
// precise that there is, so the variance of the difference is the difference of the variances.
func drift(whole, local Estimate) float64 {
	variance := func(e Estimate) float64 { return math.Pow((e.High-e.Value)/z95, 2) }
	return math.Abs(local.Value-whole.Value) / math.Sqrt(variance(local)-variance(whole))
}

// chanceOfMisfit returns how often the periodogram of true noise with the Hurst parameter h would be as far from its
// spectrum f as this one.
//
// At each frequency, the ratio of the periodogram to f is an exponential value, and all have the same mean r. If a
// group of n frequencies has the mean ratio rᵢ, the likelihood-ratio statistic for that is
//
//	−2·Σ nᵢ·ln(rᵢ/r).
//
// It follows a χ² law. That has two degrees of freedom fewer than there are groups, since r and h were fitted.
func (p periodogram) chanceOfMisfit(h float64) float64 {
	groups := p.ratiosByHalfOctave(h)
	sum, count := totals(groups)
	var statistic float64
	for _, g := range groups {
		statistic -= 2 * g.count * math.Log(g.power*count/sum)
	}
	if !finite(statistic) { // some group has no power at all
		return 0
	}
	return distuv.ChiSquared{K: float64(len(groups) - 2)}.Survival(min(max(statistic, 0), 1e9))
}

// ratiosByHalfOctave returns wider bands, whose power is the mean ratio of the periodogram to the spectrum of noise.
func (p periodogram) ratiosByHalfOctave(h float64) (groups []band) {
	const minFrequencies = 4 // with fewer in a group, the χ² law would be a poor guide
	for rest := p.bands; len(rest) > 0; {
		group := band{frequency: rest[0].frequency}
		for len(rest) > 0 && (group.count < minFrequencies || rest[0].frequency <= math.Sqrt2*group.frequency) {
			b := rest[0]
			group.power += b.count * b.power * math.Exp(-logFGNShape(h, b.frequency))
			group.count += b.count
			rest = rest[1:]
		}
		group.power /= group.count
		groups = append(groups, group)
	}
	return groups
}
