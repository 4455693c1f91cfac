package fit

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// minWaveletError is the least standard error of H. The fine octaves of true noise lie a little off the line, which
// raises H by about 0.005. Beyond some 40,000 values, an interval of chance alone would be too narrow for that.
const minWaveletError = 0.008

// wavelet is the estimator of Abry and Veitch, "Wavelet analysis of long-range-dependent traffic". An octave is a
// doubling of the scale. With long memory, the mean energy of the wavelet coefficients at octave j follows
//
//	log₂ energy = (2H − 1)·j + a constant.
func wavelet(x []float64) HurstEstimate {
	all := octaves(x)
	trend := fitCoarseOctaves(all)
	standardError := max(trend.slopeError/2, minWaveletError)
	e := HurstEstimate{Name: Wavelet, H: normalEstimate((trend.slope+1)/2, standardError)}
	for _, o := range all {
		relative := logNormalEstimate((o.logEnergy-all[0].logEnergy)*math.Ln2, math.Sqrt(o.variance)*math.Ln2)
		e.Plot = append(e.Plot, PlotPoint{X: math.Exp2(o.number), Y: relative})
	}
	return e
}

// daubechies3 is the smoothing filter of Daubechies's wavelet with three vanishing moments. That wavelet does not
// respond to a linear or quadratic trend.
var daubechies3 = func() (filter [6]float64) {
	a := math.Sqrt(10)
	b := math.Sqrt(5 + 2*a)
	for i, value := range [6]float64{1 + a + b, 5 + a + 3*b, 10 - 2*a + 2*b, 10 - 2*a - 2*b, 5 + a - 3*b, 1 + a - b} {
		filter[i] = value / (16 * math.Sqrt2)
	}
	return filter
}()

// octave sums up the wavelet coefficients of one scale.
type octave struct {
	number    float64 // j, from 1 at the finest scale
	logEnergy float64 // an unbiased estimate of log₂ of the coefficients' mean square
	variance  float64 // of that estimate
}

// octaves takes the discrete wavelet transform of x. Each round splits the series into its details, whose energy
// it keeps, and a smoothed series of half the length for the next round.
func octaves(x []float64) (list []octave) {
	h := daubechies3
	smooth := make([]float64, len(x)/2)
	// Only the n coefficients whose filter lies wholly within the series are used.
	for n := (len(x) - 4) / 2; n >= 4; n = (n - 4) / 2 {
		var energy float64
		for k := range n {
			w := x[2*k : 2*k+6]
			detail := h[5]*w[0] - h[4]*w[1] + h[3]*w[2] - h[2]*w[3] + h[1]*w[4] - h[0]*w[5]
			energy += detail * detail
			smooth[k] = h[0]*w[0] + h[1]*w[1] + h[2]*w[2] + h[3]*w[3] + h[4]*w[4] + h[5]*w[5]
		}
		// The energy follows a χ² law with n degrees of freedom, times the mean square. The logarithm of half such
		// a χ² has the mean digamma(n/2) and the variance ζ(2, n/2).
		half := float64(n) / 2
		list = append(list, octave{
			number:    float64(len(list) + 1),
			logEnergy: math.Log2(energy/2) - mathext.Digamma(half)/math.Ln2,
			variance:  mathext.Zeta(2, half) / (math.Ln2 * math.Ln2),
		})
		x = smooth[:n]
	}
	return list
}

// fitCoarseOctaves fits a line from the finest octave from which the points lie on one.
func fitCoarseOctaves(all []octave) octaveLine {
	const minOctaves = 4
	// Even for true fractional Gaussian noise, the finest octaves are off the line by more than a long series's errors.
	used := all[len(all)/5:]
	for {
		trend := fitOctaves(used)
		if len(used) <= minOctaves || !trend.rejected(len(used)) {
			return trend
		}
		// If most of the misfit stays without the two finest octaves, it comes from a stray coarse one.
		// That is no reason to give up the fine ones.
		if fitOctaves(used[2:]).misfit > trend.misfit/2 {
			return trend
		}
		used = used[1:]
	}
}

// octaveLine is a straight line through the log energies of some octaves.
type octaveLine struct {
	slope, slopeError float64
	misfit            float64 // χ²: the sum of the squared residuals, each over its variance
}

// rejected reports whether so many points would be this far from a true line less than once in a thousand times.
func (l octaveLine) rejected(points int) bool {
	return distuv.ChiSquared{K: float64(points - 2)}.Survival(min(l.misfit, 1e9)) < 0.001
}

// fitOctaves is least squares with the weights 1/variance. Gonum's stat.LinearRegression has no error for the
// slope, and rounds differently.
func fitOctaves(list []octave) octaveLine {
	var weight, meanX, meanY float64
	for _, o := range list {
		weight += 1 / o.variance
		meanX += o.number / o.variance
		meanY += o.logEnergy / o.variance
	}
	meanX /= weight
	meanY /= weight

	var sumXX, sumXY float64
	for _, o := range list {
		sumXX += (o.number - meanX) * (o.number - meanX) / o.variance
		sumXY += (o.number - meanX) * (o.logEnergy - meanY) / o.variance
	}
	l := octaveLine{slope: sumXY / sumXX, slopeError: 1 / math.Sqrt(sumXX)}
	for _, o := range list {
		l.misfit += math.Pow(o.logEnergy-meanY-l.slope*(o.number-meanX), 2) / o.variance
	}
	if math.IsNaN(l.misfit) { // an octave has no energy, and the estimate is refused later
		l.misfit = 0
	}
	return l
}
