package bounds_test

import (
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
)

func TestBurstinessBoundsAQueueAtAHigherRate(t *testing.T) {
	arrivals := bounds.Burstiness(tail.WB{C: 2, Eta: 0.05, Nu: 0.6}, 80)
	queue, err := arrivals.Queue(100)
	testenv.Must(t, err)
	covering, err := arrivals.QueueWB(100)
	testenv.Must(t, err)
	for _, w := range []float64{2e4, 1e5, 1e6} {
		slow := math.Inf(1)
		for step := w; step > 100; step /= 1.02 {
			var sum float64
			for k, term := 1.0, 1.0; term > 1e-12*sum; k++ {
				term = arrivals.At(w - step + k*0.2*step)
				sum += term
			}
			slow = min(slow, sum)
		}
		testenv.Near(t, "the best sum", queue(w), slow, 0.002*slow)
		if covering.At(w) < queue(w) {
			t.Errorf("the Weibull bound is below the sum at %v", w)
		}
	}
	_, err = arrivals.Queue(80)
	testenv.Says(t, err, "upper rate")
}
