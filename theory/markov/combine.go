package markov

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// maxStates is the size of the largest chain that is built. Beyond it the eigenvectors are slow and unreliable.
const maxStates = 128

// Sum returns the chain of two independent sources together. It has a state for each pair of their states.
func Sum(a, b *tail.Chain) (*tail.Chain, error) {
	pair := func(state int) (ofA, ofB int) { return state / b.States(), state % b.States() }
	rate := func(state int) float64 {
		ofA, ofB := pair(state)
		return a.Rate(ofA) + b.Rate(ofB)
	}
	// Only one of the two sources jumps at a time.
	transition := func(from, to int) (sum float64) {
		fromA, fromB := pair(from)
		toA, toB := pair(to)
		if fromB == toB {
			sum += a.Generator(fromA, toA)
		}
		if fromA == toA {
			sum += b.Generator(fromB, toB)
		}
		return sum
	}
	return build(a.States()*b.States(), rate, transition)
}

// Copies returns the chain of n independent sources of one kind.
func Copies(one *tail.Chain, n int) (chain *tail.Chain, err error) {
	if one.States() <= 2 {
		return twoStateCopies(one, n)
	}
	chain = one
	for range n - 1 {
		chain, err = Sum(chain, one)
		if err != nil {
			return nil, err
		}
	}
	return chain, nil
}

// twoStateCopies needs only n + 1 states, because it is enough to count the sources that are in their second state.
func twoStateCopies(one *tail.Chain, n int) (*tail.Chain, error) {
	rate := func(count int) float64 { return float64(n-count)*one.Rate(0) + float64(count)*one.Rate(1) }
	transition := func(from, to int) float64 {
		switch to - from {
		case 1:
			return float64(n-from) * one.Generator(0, 1)
		case -1:
			return float64(from) * one.Generator(1, 0)
		}
		return 0
	}
	return build(n+1, rate, transition)
}

func build(states int, rate func(state int) float64, transition func(from, to int) float64) (*tail.Chain, error) {
	if states > maxStates {
		return nil, theory.Unmet("the sources together have more than %d states", maxStates)
	}
	rates := make([]float64, states)
	transitions := make([][]float64, states)
	for from := range states {
		rates[from] = rate(from)
		transitions[from] = make([]float64, states)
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
