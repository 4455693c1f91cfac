package tail

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// MaxStates is the most states of a [Chain].
const MaxStates = 256

// Chain is a Markov chain in continuous time, with a data rate in each state.
type Chain struct {
	rates       []float64
	transitions [][]float64 // with zeros on the diagonal
	leaving     []float64
	stationary  []float64
}

// NewChain returns the chain that goes from state i to state j transitions[i][j] times a second
// while it is in i. The diagonal is ignored. Every state must be reachable from every other.
func NewChain(rates []float64, transitions [][]float64) (*Chain, error) {
	n := len(rates)
	if n < 2 || n > MaxStates || len(transitions) != n || slices.ContainsFunc(transitions, func(row []float64) bool { return len(row) != n }) {
		return nil, fmt.Errorf("the table of transitions does not fit; give 2 to %d rates, and a row and a column for each", MaxStates)
	}
	c := &Chain{rates: slices.Clone(rates)}
	improper := func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }
	for i, row := range transitions {
		row = slices.Clone(row)
		if row[i] = 0; slices.ContainsFunc(row, improper) || improper(rates[i]) {
			return nil, fmt.Errorf("state %d has a negative or endless rate or transition; correct it", i+1)
		}
		c.transitions, c.leaving = append(c.transitions, row), append(c.leaving, floats.Sum(row))
	}
	if c.stationary = stationary(c.transitions); c.stationary == nil || !(floats.Min(c.stationary) > 0) {
		return nil, errors.New("some state cannot be reached from another, so the flow has no one mean rate; add transitions")
	}
	if c.Mean() == 0 {
		return nil, errors.New("every state's rate is 0; raise one")
	}
	return c, nil
}

// stationary takes out one state after another. It never subtracts, so rare states keep their digits.
func stationary(transitions [][]float64) []float64 {
	n := len(transitions)
	q := make([][]float64, n)
	for i := range q {
		q[i] = slices.Clone(transitions[i])
	}
	for k := n - 1; k > 0; k-- {
		down := floats.Sum(q[k][:k])
		if down == 0 {
			return nil
		}
		for i := range k {
			q[i][k] /= down
			floats.AddScaled(q[i][:k], q[i][k], q[k][:k])
		}
	}
	p := make([]float64, n)
	p[0] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			p[k] += p[i] * q[i][k]
		}
	}
	floats.Scale(1/floats.Sum(p), p)
	return p
}

// States returns the number of states.
func (c *Chain) States() int { return len(c.rates) }

// Rate returns the data rate in a state.
func (c *Chain) Rate(state int) float64 { return c.rates[state] }

// Generator returns an entry of the generator matrix Λ, whose rows sum to 0.
func (c *Chain) Generator(from, to int) float64 {
	if from == to {
		return -c.leaving[from]
	}
	return c.transitions[from][to]
}

// Probability returns the part of the time that the chain is in a state.
func (c *Chain) Probability(state int) float64 { return c.stationary[state] }

// Mean returns the long-run data rate.
func (c *Chain) Mean() float64 { return floats.Dot(c.stationary, c.rates) }

// Peak returns the highest data rate.
func (c *Chain) Peak() float64 { return floats.Max(c.rates) }

// DrawState returns the state at a random moment.
func (c *Chain) DrawState(rng *rand.Rand) int { return pick(c.stationary, rng.Float64()) }

// Step returns the state after the given one, and the seconds until it begins.
func (c *Chain) Step(state int, rng *rand.Rand) (next int, seconds float64) {
	return pick(c.transitions[state], rng.Float64()*c.leaving[state]), rng.ExpFloat64() / c.leaving[state]
}

// pick returns the place at which the running sum of the weights passes a point.
func pick(weights []float64, point float64) (chosen int) {
	for i, weight := range weights {
		if weight > 0 {
			if chosen, point = i, point-weight; point < 0 {
				break
			}
		}
	}
	return chosen
}
