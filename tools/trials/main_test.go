package main

import (
	"testing"

	"github.com/fairtail/fairtail/fit"
)

func TestARowGivesBiasSpreadAndCoverage(t *testing.T) {
	// The errors of a are 0, 1 and 2, and only its first two intervals hold the truth. Its third is rough.
	groups := byEstimator([]outcome{
		{estimator: "a", Estimate: fit.Estimate{Value: 5, Low: 4, High: 6}, truth: 5},
		{estimator: "b", Estimate: fit.Estimate{Value: 9, Low: 8, High: 10}, truth: 5},
		{estimator: "a", Estimate: fit.Estimate{Value: 6, Low: 5, High: 7}, truth: 5},
		{estimator: "a", Estimate: fit.Estimate{Value: 7, Low: 6, High: 8, Rough: true}, truth: 5},
	})
	const want = "| data | a | 5 | +1.000 | 1.000 | 67% of 3 | 100% of 2 | 0% of 1 |"
	if got := row("data", groups[0]); got != want {
		t.Errorf("the row is %s, want %s", got, want)
	}
}
