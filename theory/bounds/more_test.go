package bounds_test

import (
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
)

func TestIndependentOnThePapersTerms(t *testing.T) {
	sum := bounds.Sum{Terms: []tail.WB{{C: 0.44, Eta: 0.00025, Nu: 0.6}, {C: 1, Eta: 0.00055, Nu: 0.8}}}
	bound, err := sum.Independent()
	testenv.Must(t, err)
	testenv.Near(t, "at 1e7", bound(1e7), 6.05498e-2, 5e-8)
	testenv.Near(t, "at 1e8", bound(1e8), 1.18233e-6, 5e-12)
	sum.Terms[0].Eta = 1
	_, err = sum.Independent()
	testenv.Says(t, err, "least η")
}

func TestConvolutionOfExponentialsIsJustAboveErlang(t *testing.T) {
	for _, n := range []int{1, 2, 3, 6} {
		var sum bounds.Sum
		for range n {
			sum.Terms = append(sum.Terms, tail.WB{C: 1, Eta: 0.01, Nu: 1})
		}
		erlang := func(q float64) (above float64) {
			for k, term := 0, math.Exp(-q/100); k < n; k, term = k+1, term*q/100/float64(k+1) {
				above += term
			}
			return above
		}
		bound := sum.Convolution()
		for _, q := range []float64{50, 700, 1024, 5000} {
			// Each term is rounded up by at most q/128.
			if got := bound(q); got < erlang(q)*(1-1e-12) || got > erlang(q*(1-float64(n+1)/128)) {
				t.Errorf("%d terms at %v: %v, with Erlang's tail %v", n, q, got, erlang(q))
			}
		}
	}
}

func TestThePapersPGPSFormIsTheLooserOne(t *testing.T) {
	sum := bounds.Sum{Terms: []tail.WB{{C: 0.4, Eta: 0.02, Nu: 0.5}, {C: 1, Eta: 0.005, Nu: 0.8}}}
	for _, q := range []float64{100, 1500, 1e5, 1e7} {
		if ours, theirs := sum.Packetised(1500).General(q), sum.Inflated(1500).General(q); theirs < ours {
			t.Errorf("at %v: %v is below %v", q, theirs, ours)
		}
	}
	one := bounds.Sum{Terms: sum.Terms[:1]}
	testenv.Near(t, "one term", one.Inflated(1600).General(1e6), 0.4*math.Exp(0.02*40-0.02*1000), 1e-20)
}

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
