package tail

import (
	"math"
	"math/rand/v2"
)

// Pareto has P{X > x} = (x/Min)^−Shape from Min up.
type Pareto struct {
	Shape float64 // above 0; the mean is finite above 1
	Min   float64 // above 0
}

// Survival implements [Law].
func (p Pareto) Survival(x float64) float64 { return math.Pow(max(x/p.Min, 1), -p.Shape) }

// Mean implements [Law].
func (p Pareto) Mean() float64 {
	if p.Shape <= 1 {
		return math.Inf(1)
	}
	return p.Min * p.Shape / (p.Shape - 1)
}

// Residual implements [Law].
func (p Pareto) Residual(x float64) float64 {
	if x < p.Min {
		return 1 - max(x, 0)/p.Mean()
	}
	return math.Pow(x/p.Min, 1-p.Shape) / p.Shape
}

// Draw implements [Law].
func (p Pareto) Draw(rng *rand.Rand) float64 { return p.Min * math.Exp(rng.ExpFloat64()/p.Shape) }

// DrawResidual implements [Law].
func (p Pareto) DrawResidual(rng *rand.Rand) float64 {
	// A random moment falls uniformly in a period chosen in proportion to its length.
	return rng.Float64() * Pareto{Shape: p.Shape - 1, Min: p.Min}.Draw(rng)
}
