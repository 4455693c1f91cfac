package markov_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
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

// simulate returns the fraction of the time that the chain's queue is above each level.
func simulate(chain *tail.Chain, rate float64, levels []float64) []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	above := make([]float64, len(levels))
	var backlog, total float64
	state := 0
	for range 3_000_000 {
		drift := chain.Rate(state) - rate
		next, seconds := chain.Step(state, rng)
		top := max(backlog, backlog+drift*seconds)
		for k, x := range levels {
			if top > x {
				above[k] += min((top-x)/math.Abs(drift), seconds)
			}
		}
		backlog = max(backlog+drift*seconds, 0)
		total += seconds
		state = next
	}
	floats.Scale(1/total, above)
	return above
}

func TestChainsAgreeWithASimulation(t *testing.T) {
	// A cycle has complex eigenvalues, and at the rate 2 one of its states keeps the backlog as it is.
	cycle, err := tail.NewChain([]float64{0, 2, 2.5, 3, 4}, [][]float64{
		{0, .2, 0, 0, 0},
		{0, 0, 1, 0, 0},
		{0, 0, 0, 1, 0},
		{0, 0, 0, 0, 1},
		{1, 0, 0, 0, 0},
	})
	testenv.Must(t, err)
	many, err := markov.Copies(twoStates(), 50)
	testenv.Must(t, err)
	mixed, err := markov.Sum(cycle, twoStates())
	testenv.Must(t, err)

	levels := []float64{0, 1, 4}
	for rate, chain := range map[float64]*tail.Chain{2: cycle, 21: many, 2.6: mixed} {
		exact, err := markov.Exact(chain, rate)
		testenv.Must(t, err)
		upper, unmet := markov.Upper(chain, rate)
		for k, simulated := range simulate(chain, rate, levels) {
			x := levels[k]
			testenv.Near(t, fmt.Sprint(chain.States(), " states at ", x), exact(x), simulated, 0.005)
			if unmet == nil && upper(x) < exact(x) {
				t.Errorf("the upper bound at %v is below the tail", x)
			}
		}
		sStar, _, err := markov.Decay(chain, rate)
		testenv.Must(t, err)
		testenv.Near(t, "decay", math.Log(exact(200)/exact(201)), sStar, 1e-6)
	}
}

// Two sources are both idle for 0.64 of the time, and their peak is 3. So the worst two-state source has the mean 1.08.
func TestTheUpperBoundNeedsAStableWorstCase(t *testing.T) {
	chain, err := markov.Copies(twoStates(), 2)
	testenv.Must(t, err)
	_, err = markov.Upper(chain, 1.07)
	testenv.Says(t, err, "load of 1 or more")
	_, err = markov.Upper(chain, 1.09)
	testenv.Must(t, err)
}

func TestTheUpperBoundOfTwoStatesHasTheExactDecay(t *testing.T) {
	upper, err := markov.Upper(twoStates(), 0.5)
	testenv.Must(t, err)
	testenv.Near(t, "bound", upper(10), 1.2*math.Exp(-5), 1e-10)
}
