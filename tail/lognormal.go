package tail

import (
	"math"
	"math/rand/v2"
)

// Lognormal is the law of an X whose logarithm is normal.
type Lognormal struct {
	Median float64 // above 0
	Sigma  float64 // the standard deviation of ln X, above 0
}

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// Survival implements [Law].
func (l Lognormal) Survival(x float64) float64 {
	return normalTail(math.Log(max(x, 0)/l.Median) / l.Sigma)
}

// Mean implements [Law].
func (l Lognormal) Mean() float64 { return l.Median * math.Exp(l.Sigma*l.Sigma/2) }

// Residual implements [Law].
func (l Lognormal) Residual(x float64) float64 {
	return max(l.lengthBiased().Survival(x)-max(x, 0)/l.Mean()*l.Survival(x), 0)
}

func (l Lognormal) lengthBiased() Lognormal {
	return Lognormal{l.Median * math.Exp(l.Sigma*l.Sigma), l.Sigma}
}

// Draw implements [Law].
func (l Lognormal) Draw(rng *rand.Rand) float64 {
	return l.Median * math.Exp(l.Sigma*rng.NormFloat64())
}

// DrawResidual implements [Law].
func (l Lognormal) DrawResidual(rng *rand.Rand) float64 {
	return rng.Float64() * l.lengthBiased().Draw(rng)
}
