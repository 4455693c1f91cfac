package tail

import "math/rand/v2"

// Law is the distribution of a positive quantity, in whatever unit its parameters have.
type Law interface {
	// Survival returns P{X > x}.
	Survival(x float64) float64
	// Mean returns E[X], which may be +Inf.
	Mean() float64
	// Draw returns a value of X.
	Draw(rng *rand.Rand) float64
	// DrawResidual returns what is left of a period X when it is met at a
	// random moment: P{Xʳ > x} = E[(X−x)⁺]/E[X]. It needs a finite mean.
	DrawResidual(rng *rand.Rand) float64
}
