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
			term := math.Exp(-q / 100)
			for k := range n {
				above += term
				term *= q / 100 / float64(k+1)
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

func TestTheTermsOfThePapersExperiment(t *testing.T) {
	sum := bounds.Sum{Terms: []tail.WB{{C: 0.44, Eta: 0.00025, Nu: 0.6}, {C: 1, Eta: 0.00055, Nu: 0.8}}}
	testenv.Near(t, "general at 1e7", sum.General(1e7), 9.44794e-2, 0.5e-7)
	testenv.Near(t, "general at 1e8", sum.General(1e8), 2.80950e-5, 0.5e-10)
	testenv.Near(t, "split at 1e7", sum.Split(1e7), 8.84608e-3, 0.5e-8)
	testenv.Near(t, "split at 1e8", sum.Split(1e8), 6.57601e-8, 0.5e-13)
	testenv.Near(t, "PGPS", sum.Packetised(1500).Split(1e7+1500), sum.Split(1e7), 0)
	testenv.Near(t, "PGPS below a packet", sum.Packetised(1500).Split(1499), 1, 0)
}

// The paper's η are so small that they hide the middle term of h. With C = η = ν = 1, h is 1 + (e − 1) + q.
func TestIndependentOnTwoExponentials(t *testing.T) {
	unit := tail.WB{C: 1, Eta: 1, Nu: 1}
	bound, err := bounds.Sum{Terms: []tail.WB{unit, unit}}.Independent()
	testenv.Must(t, err)
	testenv.Near(t, "at 10", bound(10), math.Exp(-10)*(1+math.E+10), 1e-16)
}

func TestTheTheoremsSayNothingOutsideTheirRange(t *testing.T) {
	sum := bounds.Sum{Terms: []tail.WB{{C: 0.01, Eta: 0.1, Nu: 1}}}
	independent, err := sum.Independent()
	testenv.Must(t, err)
	testenv.Near(t, "independent at 2", independent(2), 1, 0)
	testenv.Near(t, "independent at 3", independent(3), 0.01*math.Exp(-0.3), 1e-15)
	inflated := sum.Inflated(50)
	testenv.Near(t, "the PGPS form at one packet", inflated.General(50), 1, 0)
	testenv.Near(t, "the PGPS form above one packet", inflated.General(51), 0.01*math.Exp(-0.1), 1e-15)
}
