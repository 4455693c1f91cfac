package sweep

import (
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

// These are the 97.5% quantiles of Student's t, which have closed forms for one and two degrees of freedom.
var (
	studentOne = math.Tan(0.475 * math.Pi)
	studentTwo = 0.95 * math.Sqrt(2/(1-0.95*0.95))
)

func TestEqualWeightsGiveTheTextbookInterval(t *testing.T) {
	var m weightedMean
	for _, value := range []float64{11, 12, 13} {
		m.add(value, 7)
	}
	// The sample's standard deviation is 1.
	halfWidth := studentTwo / math.Sqrt(3)
	mean, low, high := m.estimate()
	testenv.Near(t, "mean", mean, 12, 1e-12)
	testenv.Near(t, "low", *low, 12-halfWidth, 1e-9)
	testenv.Near(t, "high", *high, 12+halfWidth, 1e-9)
}

func TestUnequalWeightsGiveTheIntervalOfARatio(t *testing.T) {
	var m weightedMean
	m.add(10, 1)
	m.add(14, 3)
	// The totals 10 and 42 miss 13 times their weights by −3 and 3. Those residuals have
	// a standard error of 3, which divided by the mean weight of 2 is that of the ratio.
	mean, low, high := m.estimate()
	testenv.Near(t, "mean", mean, 13, 1e-12)
	testenv.Near(t, "high", *high, 13+1.5*studentOne, 1e-9)
	if *low != 0 {
		t.Errorf("the interval starts at %g, want it cut off at 0", *low)
	}
}

func TestOneSeedWithWeightGivesNoInterval(t *testing.T) {
	var m weightedMean
	m.add(5, 2)
	m.add(1000, 0)
	mean, low, high := m.estimate()
	if mean != 5 || low != nil || high != nil {
		t.Errorf("got %g in [%v, %v], want 5 alone", mean, low, high)
	}
}
