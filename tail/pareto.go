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

// Mean implements [Law]: Min·Shape/(Shape−1).
func (p Pareto) Mean() float64 {
	if p.Shape <= 1 {
		return math.Inf(1)
	}
	return p.Min * p.Shape / (p.Shape - 1)
}

// Residual implements [Law]: 1 − x/E[X] below Min, and (x/Min)^(1−Shape)/Shape from there up.
func (p Pareto) Residual(x float64) float64 {
	if x < p.Min {
		return 1 - max(x, 0)/p.Mean()
	}
	return math.Pow(x/p.Min, 1-p.Shape) / p.Shape
}

// Draw implements [Law]. ln(X/Min) is exponential with the mean 1/Shape.
func (p Pareto) Draw(rng *rand.Rand) float64 { return p.Min * math.Exp(rng.ExpFloat64()/p.Shape) }

// DrawResidual implements [Law].
func (p Pareto) DrawResidual(rng *rand.Rand) float64 {
	lengthBiased := Pareto{Shape: p.Shape - 1, Min: p.Min}
	return rng.Float64() * lengthBiased.Draw(rng)
}
