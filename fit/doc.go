// Package fit estimates tails from measurements.
//
// [WB] fits a Weibull bound to a queue's measured tail. [Pareto] and [Weibull]
// fit laws to a [Sample] by maximum likelihood, and [Rivals] tests other laws
// against Pareto's. [Hurst] measures the long memory of a series. Every estimate comes with what
// speaks against it. Where the data support none, the error is an
// [*UnfitError] that says why; no function returns NaN or infinity.
package fit

import "fmt"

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
	// Rough means that in trials such an interval covered the truth less than 85% of the time, or could not be tried.
	Rough bool
}

// z95 is the 97.5th percentile of the standard normal law.
const z95 = 1.959963984540054
