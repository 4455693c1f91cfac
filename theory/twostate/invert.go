package twostate

import "math"

// invert returns f(x), given the Laplace transform F of f. It sums the series
//
//	f(x) ≈ e^(A/2)/x · Σ (−1)^k·Re F((A/2 + k·π·i)/x), over k ≥ 0 and with the first term halved.
//
// The series converges slowly, but it alternates, so a binomial average of its last partial sums is far nearer to the
// limit (Euler summation). See Abate and Whitt, "The Fourier-series method for inverting transforms of probability
// distributions".
func invert(laplace transform, x float64) float64 {
	const (
		damping  = 16 // A; the whole series is off by about e^−A·f(3x)
		first    = 26 // the first partial sum that is averaged
		averaged = 12 // how many more follow it
	)
	var sum, average float64
	weight := math.Exp2(-averaged)
	for k := range first + averaged + 1 {
		term := real(laplace(complex(damping/(2*x), math.Pi*float64(k)/x)))
		if k == 0 {
			term /= 2
		} else if k%2 == 1 {
			term = -term
		}
		sum += term
		if k >= first {
			j := float64(k - first)
			average += weight * sum
			weight = weight * (averaged - j) / (j + 1)
		}
	}
	return math.Exp(damping/2) / x * average
}
