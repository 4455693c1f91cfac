package tail

import "math/rand/v2"

// Law is the distribution of a positive quantity, in whatever unit its parameters have.
//
// Besides X itself, a law describes its residual Xʳ. If periods of length X follow one another, Xʳ is what is left of
// the current period at a random moment. A source that begins with a residual period is stationary from the start.
//
// A random moment is more likely to fall into a long period. That period has the length-biased law, with the density
// x·f(x)/E[X], and Xʳ is a uniform part of it. Most of the laws here draw Xʳ in this way.
type Law interface {
	// Survival returns P{X > x}.
	Survival(x float64) float64
	// Mean returns E[X], which may be +Inf.
	Mean() float64
	// Residual returns P{Xʳ > x} = E[max(X−x, 0)]/E[X]. It needs a finite mean.
	Residual(x float64) float64
	// Draw returns a value of X.
	Draw(rng *rand.Rand) float64
	// DrawResidual returns a value of Xʳ.
	DrawResidual(rng *rand.Rand) float64
}
