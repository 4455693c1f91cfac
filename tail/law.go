package tail

import "math/rand/v2"

// Law is the distribution of a positive quantity, in whatever unit its parameters have.
type Law interface {
	// Survival returns P{X > x}.
	Survival(x float64) float64
	// Mean returns E[X], which may be +Inf.
	Mean() float64
	// Residual returns P{Xʳ > x} = E[(X−x)⁺]/E[X], where Xʳ is what is left of a
	// period X when it is met at a random moment. It needs a finite mean.
	Residual(x float64) float64
	// Draw returns a value of X.
	Draw(rng *rand.Rand) float64
	// DrawResidual returns a value of Xʳ.
	DrawResidual(rng *rand.Rand) float64
}
