package manysources

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
)

const (
	// damping is the A of the inversion. The result is too high by exp(−A) times the function at three times t.
	damping = 14
	// The series has plainTerms terms as they are, and then averagedTerms over which its partial sums are averaged.
	plainTerms    = 20
	averagedTerms = 20
)

// transform holds a Laplace transform at the points that [invert] needs.
type transform [plainTerms + averagedTerms + 1]complex128

// inversionPoints returns where a transform is needed for the time t: at start + i·k·step, for k from 0 on.
func inversionPoints(t float64) (start, step float64) { return damping / (2 * t), math.Pi / t }

// eulerWeights are the binomial weights of the partial sums.
var eulerWeights = func() (weights [averagedTerms]float64) {
	for j := range weights {
		weights[j] = math.Ldexp(float64(combin.Binomial(averagedTerms-1, j)), 1-averagedTerms)
	}
	return weights
}()

// invert returns a function's value at t from its Laplace transform F, and about how far off that may be:
//
//	f(t) ≈ exp(A/2)/t · (F(A/2t)/2 + Σ (−1)ᵏ·Re F(A/2t + iπk/t)), from k = 1.
//
// The series is summed by Euler's method, as in Abate and Whitt, "Numerical inversion of Laplace transforms of
// probability distributions". The error is taken from how much one more term changes, and from F's own relative
// error, which is given.
func invert(f *transform, t, rounding float64) (value, uncertainty float64) {
	var partial [len(f)]float64
	partial[0] = real(f[0]) / 2
	size, sign := math.Abs(partial[0]), -1.0
	for k := 1; k < len(f); k++ {
		partial[k] = partial[k-1] + sign*real(f[k])
		size += math.Abs(real(f[k]))
		sign = -sign
	}
	var shorter float64
	for j, weight := range eulerWeights {
		shorter += weight * partial[plainTerms+j]
		value += weight * partial[plainTerms+j+1]
	}
	factor := math.Exp(damping/2) / t
	return factor * value, factor * (math.Abs(value-shorter) + rounding*size)
}
