package markov

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Decay returns s* and ρ̂. Far out, the backlog's tail falls as exp(−s*·x), and ρ̂ is the input's mean rate while it
// builds up so large a backlog. With M(s) as the largest eigenvalue of Λ + s·diag(state's rate − service rate),
// s* is the positive root of M, and ρ̂ = M′(s*) + service rate.
func Decay(chain *tail.Chain, rate float64) (sStar, rhoHat float64, err error) {
	if err := check(chain, rate); err != nil {
		return 0, 0, err
	}
	sStar, slope := decayRate(chain, func(state int) float64 { return chain.Rate(state) - rate })
	if !(sStar > 0 && slope > 0) {
		return 0, 0, errRounding
	}
	return sStar, slope + rate, nil
}

// decayRate returns the positive root of M(s) for a drift whose mean is negative, and M's slope there.
// M is convex, so Newton's method finds the root from above.
func decayRate(chain *tail.Chain, drift func(state int) float64) (root, slope float64) {
	// M(s) is at least every diagonal entry of its matrix, so the root lies before the first of those reaches 0.
	root = math.Inf(1)
	for state := range chain.States() {
		if drift(state) > 0 {
			root = min(root, -chain.Generator(state, state)/drift(state))
		}
	}
	states := indexes(chain.States())
	m := func(s float64) float64 {
		matrix := block(chain, states, states)
		for i := range states {
			matrix.Set(i, i, matrix.At(i, i)+s*drift(i))
		}
		return largestEigenvalue(matrix)
	}
	for range 100 {
		slope = (m(root*(1+1e-5)) - m(root*(1-1e-5))) / (2e-5 * root)
		step := m(root) / slope
		root -= step
		if !(step > 1e-12*root) {
			break
		}
	}
	return root, slope
}

// largestEigenvalue returns the largest real part of the matrix's eigenvalues, or NaN if they cannot be found.
func largestEigenvalue(matrix *mat.Dense) float64 {
	var eigen mat.Eigen
	if !eigen.Factorize(matrix, mat.EigenNone) {
		return math.NaN()
	}
	values := eigen.Values(nil)
	return real(values[byRealPart(values)[len(values)-1]])
}

// Upper bounds the backlog's tail by that of a two-state queue. That queue drains at the rate b in the chain's slowest
// state, which has the probability π, and in all other states fills at the rate a of the chain's peak:
//
//	P{backlog > x} ≤ π·(a + b)/a·exp(−η·x).
//
// This is Theorem 4 of Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks". It needs
// independent periods, and gets them because the chain starts afresh at each visit to that one state.
func Upper(chain *tail.Chain, rate float64) (theory.Tail, error) {
	if err := check(chain, rate); err != nil {
		return nil, err
	}
	slowest := 0
	for state := range chain.States() {
		if chain.Rate(state) < chain.Rate(slowest) {
			slowest = state
		}
	}
	fill := chain.Peak() - rate
	drain := rate - chain.Rate(slowest)
	draining := chain.Probability(slowest)
	if fill*(1-draining) >= drain*draining {
		return nil, theory.Unmet("the two-state source with the chain's worst rates has a load of 1 or more")
	}
	// This η solves E exp(η·(a·X − b·Y)) = 1, for the times X of filling and Y of draining.
	eta, _ := decayRate(chain, func(state int) float64 {
		if state == slowest {
			return -drain
		}
		return fill
	})
	return func(x float64) float64 { return min(draining*(fill+drain)/fill*math.Exp(-eta*x), 1) }, nil
}
