package theory_test

import (
	"testing"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

func TestOnlyTailsHeavierThanAnExponentialAreSubexponential(t *testing.T) {
	for law, want := range map[tail.Law]bool{
		tail.Exponential{Scale: 1}:          false,
		tail.Weibull{Shape: 1, Scale: 1}:    false, // the same law as the one above
		tail.Weibull{Shape: 0.9, Scale: 1}:  true,
		tail.Lognormal{Median: 1, Sigma: 1}: true,
		tail.Pareto{Shape: 1.5, Min: 1}:     true,
		tail.Constant{Value: 1}:             false,
	} {
		if got := theory.Subexponential(law); got != want {
			t.Errorf("%#v is subexponential: %v, want %v", law, got, want)
		}
	}
}
