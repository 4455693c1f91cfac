package fit

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// daubechies3 is the smoothing filter of Daubechies's wavelet with three vanishing moments, which is blind to quadratic trends.
var daubechies3 = func() (filter [6]float64) {
	a := math.Sqrt(10)
	b := math.Sqrt(5 + 2*a)
	for i, value := range [6]float64{1 + a + b, 5 + a + 3*b, 10 - 2*a + 2*b, 10 - 2*a - 2*b, 5 + a - 3*b, 1 + a - b} {
		filter[i] = value / (16 * math.Sqrt2)
	}
	return filter
}()

// octave is the unbiased log₂ of the mean energy of one scale's details, and that figure's variance.
type octave struct{ number, logEnergy, variance float64 }

func octaves(x []float64) (list []octave) {
	h := daubechies3
	smooth := make([]float64, len(x)/2)
	// Only coefficients that lie wholly within the series are kept.
	for n := (len(x) - 4) / 2; n >= 4; n = (n - 4) / 2 {
		var energy float64
		for k := range n {
			w := x[2*k : 2*k+6]
			detail := h[5]*w[0] - h[4]*w[1] + h[3]*w[2] - h[2]*w[3] + h[1]*w[4] - h[0]*w[5]
			energy += detail * detail
			smooth[k] = h[0]*w[0] + h[1]*w[1] + h[2]*w[2] + h[3]*w[3] + h[4]*w[4] + h[5]*w[5]
		}
		half := float64(n) / 2
		list = append(list, octave{
			number: float64(len(list) + 1), logEnergy: math.Log2(energy/2) - mathext.Digamma(half)/math.Ln2,
			variance: mathext.Zeta(2, half) / (math.Ln2 * math.Ln2),
		})
		x = smooth[:n]
	}
	return list
}

// wavelet is the estimator of Abry and Veitch: a weighted line through the octaves' log energies,
// from the finest octave from which they lie on one.
func wavelet(x []float64) HurstEstimate {
	e, all := HurstEstimate{Name: Wavelet}, octaves(x)
	for _, o := range all {
		e.Plot = append(e.Plot, PlotPoint{math.Exp2(o.number), logNormalEstimate((o.logEnergy-all[0].logEnergy)*math.Ln2, math.Sqrt(o.variance)*math.Ln2)})
	}
	// The finest octaves of sampled noise are off the line by more than a long series's errors.
	for used := all[len(all)/5:]; ; used = used[1:] {
		slope, deviation, misfit := weightedSlope(used)
		e.H = normalEstimate((slope+1)/2, deviation/2)
		if len(used) <= 4 || !(distuv.ChiSquared{K: float64(len(used) - 2)}.Survival(min(misfit, 1e9)) < 0.001) {
			return e
		}
		// A stray coarse octave is no reason to give up the fine ones.
		if _, _, rest := weightedSlope(used[min(2, len(used)-3):]); rest > misfit/2 {
			return e
		}
	}
}

func weightedSlope(list []octave) (slope, deviation, misfit float64) {
	var weight, meanX, meanY, spread float64
	for _, o := range list {
		weight, meanX, meanY = weight+1/o.variance, meanX+o.number/o.variance, meanY+o.logEnergy/o.variance
	}
	meanX, meanY = meanX/weight, meanY/weight
	for _, o := range list {
		spread, slope = spread+(o.number-meanX)*(o.number-meanX)/o.variance, slope+(o.number-meanX)*(o.logEnergy-meanY)/o.variance
	}
	slope /= spread
	for _, o := range list {
		misfit += math.Pow(o.logEnergy-meanY-slope*(o.number-meanX), 2) / o.variance
	}
	if math.IsNaN(misfit) {
		misfit = 0
	}
	return slope, 1 / math.Sqrt(spread), misfit
}
