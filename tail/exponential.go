package tail

import (
	"math"
	"math/rand/v2"
)

// Exponential has P{X > x} = exp(−x/Scale).
type Exponential struct {
	Scale float64 // the mean, above 0
}

// Survival implements [Law].
func (e Exponential) Survival(x float64) float64 { return math.Exp(-max(x, 0) / e.Scale) }

// Mean implements [Law].
func (e Exponential) Mean() float64 { return e.Scale }

// Residual implements [Law]. The law has no memory, so its residual is the law itself.
func (e Exponential) Residual(x float64) float64 { return e.Survival(x) }

// Draw implements [Law].
func (e Exponential) Draw(rng *rand.Rand) float64 { return e.Scale * rng.ExpFloat64() }

// DrawResidual implements [Law].
func (e Exponential) DrawResidual(rng *rand.Rand) float64 { return e.Draw(rng) }
