package tail

import "math/rand/v2"

// Constant is the law of a quantity that never varies.
type Constant struct {
	Value float64 // above 0
}

// Survival implements [Law].
func (c Constant) Survival(x float64) float64 {
	if x < c.Value {
		return 1
	}
	return 0
}

// Mean implements [Law].
func (c Constant) Mean() float64 { return c.Value }

// Residual implements [Law]. The residual is uniform between 0 and Value.
func (c Constant) Residual(x float64) float64 { return min(max(1-x/c.Value, 0), 1) }

// Draw implements [Law].
func (c Constant) Draw(*rand.Rand) float64 { return c.Value }

// DrawResidual implements [Law].
func (c Constant) DrawResidual(rng *rand.Rand) float64 { return rng.Float64() * c.Value }
