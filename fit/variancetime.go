package fit

import "math"

// varianceTime estimates H from the variance of the means of m values, which falls as m^(2H−2).
// The series must have the mean 0.
func varianceTime(x []float64) HurstEstimate {
	n := float64(len(x))
	shortest := math.Pow(n, 0.15) // shorter windows mostly show the short-range correlations
	var scales []scale
	means := append([]float64(nil), x...) // of the windows of the current length
	for length := 1.0; len(means) >= stretches; length *= 2 {
		if length >= shortest {
			s := scale{length: length}
			for i, mean := range means {
				s.add(i, len(means), mean*mean)
			}
			scales = append(scales, s)
		}
		for i := range len(means) / 2 {
			means[i] = (means[2*i] + means[2*i+1]) / 2
		}
		means = means[:len(means)/2]
	}
	return jackknife(VarianceTime, scales, func(logLength, logVariance []float64) float64 {
		misfit := func(h float64) float64 { return varianceMisfit(h, n, logLength, logVariance) }
		// The range is wider than (0, 1), so that a series without a Hurst parameter shows as such.
		return minimise(misfit, -0.4, 1.7, 4, 1e-5)
	})
}

// varianceMisfit returns the weighted squared error, in logarithms, of the model
//
//	variance(m) ∝ m^(2H−2) − n^(2H−2).
//
// The second term is there because the variance is measured about the mean of the series's own n values, and not
// about the true mean. Without it, an H of 0.9 would be estimated as about 0.85.
func varianceMisfit(h, n float64, logLength, logVariance []float64) float64 {
	power := 2*h - 2
	var weights, sum, squares float64
	for i, logM := range logLength {
		weight := math.Exp(-logM / 2) // long windows are few, so their variance is less sure
		residual := logVariance[i] - math.Log(math.Abs(math.Expm1(power*(logM-math.Log(n)))))
		weights += weight
		sum += weight * residual
		squares += weight * residual * residual
	}
	// The model's unknown factor takes up the residuals' mean.
	return squares - sum*sum/weights
}
