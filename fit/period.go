package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// maxPeriod is the longest period that is looked for. The encoder x264 has groups of 250 pictures by default.
	maxPeriod = 300
	// maxPeriodValues is how much of a series is searched for its period.
	maxPeriodValues = 1 << 16
)

// RemovePeriod finds the period of a series, and returns the sums over whole periods. A series without a period
// comes back as it is, with the period 1.
//
// A video repeats a pattern of large and small frames, its group of pictures. That pattern would mislead the
// estimators of [Hurst].
func RemovePeriod(series []float64) (sums []float64, period int) {
	period = findPeriod(series)
	if period == 1 {
		return series, 1
	}
	wholePeriods := series[:len(series)-len(series)%period]
	for group := range slices.Chunk(wholePeriods, period) {
		sums = append(sums, floats.Sum(group))
	}
	return sums, period
}

// findPeriod returns the lag at which the series's differences are most strongly correlated, or 1 if no lag stands
// out. Differences take out the slow changes of scene, which correlate at every lag.
func findPeriod(series []float64) int {
	steps := make([]float64, max(min(len(series), maxPeriodValues)-1, 0))
	for i := range steps {
		steps[i] = series[i+1] - series[i]
	}
	correlations := make([]float64, max(min(maxPeriod+1, len(steps)/4), 2)) // by lag
	for lag := 2; lag < len(correlations); lag++ {
		correlations[lag] = floats.Dot(steps[lag:], steps[:len(steps)-lag]) / floats.Dot(steps, steps)
	}
	// By chance alone, the correlations of n values are about 1/√n.
	threshold := max(0.25, 5/math.Sqrt(float64(len(steps))))
	strongest := floats.Max(correlations)
	if !(strongest > threshold) {
		return 1
	}
	// Multiples of the period correlate about as strongly, so the first lag near the top is the period itself.
	return slices.IndexFunc(correlations, func(c float64) bool { return c >= 0.98*strongest })
}
