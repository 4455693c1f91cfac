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
	transitions [][]float64 // per second, with zeros on the diagonal
	leaving     []float64   // the sum of each row of transitions
	stationary  []float64   // the long-run fraction of time in each state
}

// NewChain returns a chain that, while it is in state i, goes to state j transitions[i][j] times a second. The
// diagonal is ignored. Every state must be reachable from every other.
func NewChain(rates []float64, transitions [][]float64) (*Chain, error) {
	n := len(rates)
	wrongLength := func(row []float64) bool { return len(row) != n }
	if n < 2 || n > MaxStates || len(transitions) != n || slices.ContainsFunc(transitions, wrongLength) {
		return nil, fmt.Errorf(
			"the table of transitions does not fit; give 2 to %d rates, and a row and a column for each", MaxStates)
	}
	c := &Chain{rates: slices.Clone(rates)}
	invalid := func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }
	for i, row := range transitions {
		row = slices.Clone(row)
		row[i] = 0
		if slices.ContainsFunc(row, invalid) || invalid(rates[i]) {
			return nil, fmt.Errorf("state %d has a negative or endless rate or transition; correct it", i+1)
		}
		c.transitions = append(c.transitions, row)
		c.leaving = append(c.leaving, floats.Sum(row))
	}
	c.stationary = stationary(c.transitions)
	if c.stationary == nil || !(floats.Min(c.stationary) > 0) {
		return nil, errors.New(
			"some state cannot be reached from another, so the flow has no one mean rate; add transitions")
	}
	if c.Mean() == 0 {
		return nil, errors.New("every state's rate is 0; raise one")
	}
	return c, nil
}

// stationary solves p·Λ = 0 with Σp = 1, where Λ is the generator matrix. It returns nil if some state has no way to
// state 0. The method is state reduction, also called the GTH algorithm. It never subtracts, so rare states keep their
// digits.
func stationary(transitions [][]float64) []float64 {
	n := len(transitions)
	q := make([][]float64, n)
	for i := range q {
		q[i] = slices.Clone(transitions[i])
	}
	// Remove the last state k, and turn each way through it into a direct transition:
	// q[i][j] += q[i][k]·q[k][j]/leaving.
	for k := n - 1; k > 0; k-- {
		leaving := floats.Sum(q[k][:k])
		if leaving == 0 {
			return nil
		}
		for i := range k {
			q[i][k] /= leaving
			floats.AddScaled(q[i][:k], q[i][k], q[k][:k])
		}
	}
	// Put the states back. Each is entered as often as it is left, which gives its probability.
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
	next = pick(c.transitions[state], rng.Float64()*c.leaving[state])
	seconds = rng.ExpFloat64() / c.leaving[state]
	return next, seconds
}

// pick returns the index at which the running sum of the weights passes point. If rounding keeps the sum from getting
// there, it returns the last index with a weight above 0.
func pick(weights []float64, point float64) (chosen int) {
	for i, weight := range weights {
		if weight > 0 {
			chosen = i
			point -= weight
			if point < 0 {
				break
			}
		}
	}
	return chosen
}
