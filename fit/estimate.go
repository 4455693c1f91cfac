package fit

import (
	"fmt"
	"math"
	"slices"
)

// UnfitError says why the data allow no estimate.
type UnfitError struct {
	Reason string
}

func (e *UnfitError) Error() string { return "cannot be estimated: " + e.Reason }

func unfit(format string, args ...any) error {
	return &UnfitError{Reason: fmt.Sprintf(format, args...)}
}

// Estimate is a value with its 95% confidence interval.
type Estimate struct {
	Value, Low, High float64
	// Rough marks an interval that is not to be relied on. In trials such intervals held the truth less than 85% of
	// the time, or there is no known truth to try them against.
	Rough bool
}

const (
	// oneSide is the probability that a 95% interval leaves out on each side.
	oneSide = 0.025
	// z95 is the 97.5th percentile of the standard normal law.
	z95 = 1.959963984540054
)

// pointEstimate is for a value without an interval.
func pointEstimate(value float64) Estimate { return Estimate{Value: value, Low: value, High: value} }

// normalEstimate is for a value with a normal error.
func normalEstimate(value, standardError float64) Estimate {
	return Estimate{Value: value, Low: value - z95*standardError, High: value + z95*standardError}
}

// logNormalEstimate is for a positive value whose logarithm has a normal error.
func logNormalEstimate(log, standardError float64) Estimate {
	exp := func(x float64) float64 { return min(math.Exp(x), math.MaxFloat64) }
	return Estimate{Value: exp(log), Low: exp(log - z95*standardError), High: exp(log + z95*standardError)}
}

// percentileEstimate gives a value the middle 95% of its bootstrap replicates as its interval, widened if need be
// to include the value. It sorts the replicates. It leaves out equally many on both sides, which gonum's
// stat.Quantile does not.
func percentileEstimate(value float64, replicates []float64) Estimate {
	slices.Sort(replicates)
	last := len(replicates) - 1
	outside := int(math.Floor(oneSide * float64(last)))
	return Estimate{Value: value, Low: min(replicates[outside], value), High: max(replicates[last-outside], value)}
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
