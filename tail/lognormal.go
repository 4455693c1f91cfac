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

// normalTail returns P{Z > z} for a standard normal Z.
func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// Survival implements [Law]: P{Z > ln(x/Median)/Sigma} for a standard normal Z.
func (l Lognormal) Survival(x float64) float64 {
	return normalTail(math.Log(max(x, 0)/l.Median) / l.Sigma)
}

// Mean implements [Law]: Median·exp(Sigma²/2).
func (l Lognormal) Mean() float64 { return l.Median * math.Exp(l.Sigma*l.Sigma/2) }

// Residual implements [Law]: P{Y > x} − x·P{X > x}/E[X], where Y has the length-biased law.
func (l Lognormal) Residual(x float64) float64 {
	return max(l.lengthBiased().Survival(x)-max(x, 0)/l.Mean()*l.Survival(x), 0)
}

func (l Lognormal) lengthBiased() Lognormal {
	return Lognormal{Median: l.Median * math.Exp(l.Sigma*l.Sigma), Sigma: l.Sigma}
}

// Draw implements [Law].
func (l Lognormal) Draw(rng *rand.Rand) float64 {
	return l.Median * math.Exp(l.Sigma*rng.NormFloat64())
}

// DrawResidual implements [Law].
func (l Lognormal) DrawResidual(rng *rand.Rand) float64 {
	return rng.Float64() * l.lengthBiased().Draw(rng)
}
