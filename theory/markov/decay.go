package markov

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// lowest returns the places of the n values with the lowest real parts, rising.
func lowest(values []complex128, n int) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(real(values[a]), real(values[b])) })
	return order[:n]
}

// growth returns the largest eigenvalue of Λ + s·diag(drift) over the given states.
func growth(chain *tail.Chain, states []int, s float64, drift func(state int) float64) float64 {
	m := block(chain, states, states)
	for i, state := range states {
		m.Set(i, i, m.At(i, i)+s*drift(state))
	}
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) {
		return math.NaN()
	}
	values := eigen.Values(nil)
	return real(values[lowest(values, len(values))[len(values)-1]])
}

// decay returns the positive root of M(s) for a drift of negative mean, and M's slope there. M is convex, so Newton's method finds it from above.
func decay(chain *tail.Chain, drift func(state int) float64) (root, slope float64) {
	states := make([]int, chain.States())
	root = math.Inf(1)
	for i := range states {
		if states[i] = i; drift(i) > 0 {
			root = min(root, -chain.Generator(i, i)/drift(i))
		}
	}
	m := func(s float64) float64 { return growth(chain, states, s, drift) }
	for range 100 {
		slope = (m(root*(1+1e-5)) - m(root*(1-1e-5))) / (2e-5 * root)
		step := m(root) / slope
		if root -= step; !(step > 1e-12*root) {
			break
		}
	}
	return root, slope
}

// Decay returns s*, the rate at which the backlog's tail falls, and ρ̂, the input's mean rate while it builds a large backlog.
func Decay(chain *tail.Chain, rate float64) (sStar, rhoHat float64, err error) {
	if err := check(chain, rate); err != nil {
		return 0, 0, err
	}
	sStar, slope := decay(chain, func(state int) float64 { return chain.Rate(state) - rate })
	if !(sStar > 0 && slope > 0) {
		return 0, 0, errRounding
	}
	return sStar, slope + rate, nil
}

// Upper returns the bound of Choudhury and Whitt's Theorem 4: the tail of the two-state queue that drains
// only in the chain's slowest state, and otherwise fills as at its peak. One state makes the periods independent.
func Upper(chain *tail.Chain, rate float64) (theory.Tail, error) {
	if err := check(chain, rate); err != nil {
		return nil, err
	}
	slowest := 0
	for i := range chain.States() {
		if chain.Rate(i) < chain.Rate(slowest) {
			slowest = i
		}
	}
	fill, drain, low := chain.Peak()-rate, rate-chain.Rate(slowest), chain.Probability(slowest)
	if fill*(1-low) >= drain*low {
		return nil, theory.Unmet("the two-state source with the chain's worst rates has a load of 1 or more")
	}
	// This is the η of E exp(η(aX − bY)) = 1. The wait in the queue of the periods is at most exponential with it.
	eta, _ := decay(chain, func(state int) float64 {
		if state == slowest {
			return -drain
		}
		return fill
	})
	return func(x float64) float64 { return min(low*(fill+drain)/fill*math.Exp(-eta*x), 1) }, nil
}

// Sum returns the chain of two independent sources together.
func Sum(a, b *tail.Chain) (*tail.Chain, error) {
	n := b.States()
	return build(a.States()*n, func(i int) float64 { return a.Rate(i/n) + b.Rate(i%n) }, func(from, to int) (sum float64) {
		if from%n == to%n {
			sum += a.Generator(from/n, to/n)
		}
		if from/n == to/n {
			sum += b.Generator(from%n, to%n)
		}
		return sum
	})
}

// Copies returns the chain of n independent sources of one kind.
func Copies(one *tail.Chain, n int) (chain *tail.Chain, err error) {
	if one.States() > 2 {
		for chain = one; n > 1 && err == nil; n-- {
			chain, err = Sum(chain, one)
		}
		return chain, err
	}
	// It is enough to count the sources in their second state.
	return build(n+1, func(i int) float64 { return float64(n-i)*one.Rate(0) + float64(i)*one.Rate(1) }, func(from, to int) float64 {
		switch to - from {
		case 1:
			return float64(n-from) * one.Generator(0, 1)
		case -1:
			return float64(from) * one.Generator(1, 0)
		}
		return 0
	})
}

// maxStates keeps the eigenvectors quick and sound.
const maxStates = 128

func build(states int, rate func(int) float64, transition func(from, to int) float64) (*tail.Chain, error) {
	if states > maxStates {
		return nil, theory.Unmet("the sources together have more than %d states", maxStates)
	}
	rates, transitions := make([]float64, states), make([][]float64, states)
	for from := range states {
		rates[from], transitions[from] = rate(from), make([]float64, states)
		for to := range states {
			transitions[from][to] = transition(from, to)
		}
	}
	chain, err := tail.NewChain(rates, transitions)
	if err != nil {
		return nil, errRounding
	}
	return chain, nil
}
