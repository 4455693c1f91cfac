package markov_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/markov"
)

func twoStates() *tail.Chain {
	chain, _ := tail.NewChain([]float64{0, 1.5}, [][]float64{{0, 0.25}, {1, 0}})
	return chain
}

func TestTwoStates(t *testing.T) {
	sStar, rhoHat, err := markov.Decay(twoStates(), 0.5)
	testenv.Must(t, err)
	testenv.Near(t, "s*", sStar, 0.5, 1e-10)
	testenv.Near(t, "ρ̂", rhoHat, 0.75, 1e-9)
	exact, err := markov.Exact(twoStates(), 0.5)
	testenv.Must(t, err)
	for _, x := range []float64{0, 1, 100} {
		testenv.Near(t, "tail", exact(x), 0.6*math.Exp(-0.5*x), 1e-12*math.Exp(-0.5*x))
	}
}

func TestChainsAgreeWithASimulation(t *testing.T) {
	// A cycle has complex eigenvalues, and one of its states keeps the backlog as it is.
	cycle, _ := tail.NewChain([]float64{0, 2, 2.5, 3, 4}, [][]float64{{0, .2, 0, 0, 0}, {0, 0, 1, 0, 0}, {0, 0, 0, 1, 0}, {0, 0, 0, 0, 1}, {1, 0, 0, 0, 0}})
	many, err := markov.Copies(twoStates(), 50)
	testenv.Must(t, err)
	mixed, err := markov.Sum(cycle, twoStates())
	testenv.Must(t, err)
	for rate, chain := range map[float64]*tail.Chain{2: cycle, 21: many, 2.6: mixed} {
		exact, err := markov.Exact(chain, rate)
		testenv.Must(t, err)
		levels, above := []float64{0, 1, 4}, make([]float64, 3)
		rng := rand.New(rand.NewPCG(1, 2))
		var backlog, total float64
		for i, state := 0, 0; i < 3_000_000; i++ {
			drift := chain.Rate(state) - rate
			var seconds float64
			state, seconds = chain.Step(state, rng)
			for k, x := range levels {
				if top := max(backlog, backlog+drift*seconds); top > x {
					above[k] += min((top-x)/math.Abs(drift), seconds)
				}
			}
			backlog, total = max(backlog+drift*seconds, 0), total+seconds
		}
		upper, unmet := markov.Upper(chain, rate)
		for k, x := range levels {
			testenv.Near(t, fmt.Sprint(chain.States(), " states at ", x), exact(x), above[k]/total, 0.005)
			if unmet == nil && upper(x) < exact(x) {
				t.Errorf("the upper bound at %v is below the tail", x)
			}
		}
		sStar, _, _ := markov.Decay(chain, rate)
		testenv.Near(t, "decay", math.Log(exact(200)/exact(201)), sStar, 1e-6)
	}
}

func TestTheUpperBoundOfTwoStatesHasTheExactDecay(t *testing.T) {
	upper, err := markov.Upper(twoStates(), 0.5)
	testenv.Must(t, err)
	testenv.Near(t, "bound", upper(10), 1.2*math.Exp(-5), 1e-10)
}

func TestALightFlowBesideAHeavyOneInAllCases(t *testing.T) {
	sizes := tail.Pareto{Shape: 1.5, Min: 1}
	source := func(peak float64) markov.Heavy {
		p := 0.2 / peak
		return markov.Heavy{Mean: 0.2, Source: &theory.Source{Peak: peak, Active: sizes, Idle: tail.Exponential{Scale: 3 * (1 - p) / p}}}
	}
	const x = 40
	alone, bursts := 0.6*math.Exp(-0.5*x), markov.Heavy{Mean: 0.2, Bursts: sizes}
	for name, c := range map[string]struct {
		guaranteed, want float64
		heavy            markov.Heavy
	}{
		"bursts":          {0.5, alone * 0.2 / 0.5 * sizes.Residual(x/0.25*0.3), bursts},
		"a low peak":      {0.5, alone * (0.2 / 0.6) * sizes.Residual(x/0.25*0.3/0.4), source(0.6)},
		"a high peak":     {0.5, alone * 0.9 * 0.2 / 0.5 * sizes.Residual(x/0.25*0.3/1.8), source(2)},
		"induced, bursts": {0.25, 0.2 / 0.5 * sizes.Residual(x/0.05*0.55), bursts},
		"induced, on/off": {0.25, 0.9 * 0.2 / 0.5 * sizes.Residual(x/0.05*0.55/1.8), source(2)},
	} {
		asymptote, induced, err := markov.Pair{Rate: 1, Guaranteed: c.guaranteed, LightMean: 0.3, Light: twoStates(), Heavy: c.heavy}.Asymptote()
		testenv.Must(t, err)
		if testenv.Near(t, name, asymptote(x), c.want, 1e-8*c.want); induced != (c.guaranteed < 0.3) {
			t.Errorf("%s: induced is %v", name, induced)
		}
	}
	_, _, err := markov.Pair{Rate: 1, Guaranteed: 0.5, LightMean: 0.3, Light: twoStates(), Heavy: source(0.4)}.Asymptote()
	testenv.Says(t, err, "never queues")
}

func ExampleExact() {
	chain, _ := tail.NewChain([]float64{0, 1.5}, [][]float64{{0, 0.25}, {1, 0}})
	exact, _ := markov.Exact(chain, 0.5)
	fmt.Printf("%.3f %.3f\n", exact(0), exact(2))
	// Output: 0.600 0.221
}
