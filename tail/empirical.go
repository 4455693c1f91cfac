package tail

import (
	"math/rand/v2"
	"slices"
	"sort"
)

// Empirical gives each of some values the same chance.
type Empirical struct {
	values []float64 // rising
	above  []float64 // above[i] sums the values from the i-th on; it ends with a 0
}

// NewEmpirical returns the law of the given values: at least one, none negative and not all 0.
func NewEmpirical(values []float64) *Empirical {
	e := &Empirical{values: slices.Sorted(slices.Values(values)), above: make([]float64, len(values)+1)}
	for i, x := range slices.Backward(e.values) {
		e.above[i] = e.above[i+1] + x
	}
	return e
}

// Values returns the values, rising.
func (e *Empirical) Values() []float64 { return slices.Clone(e.values) }

func (e *Empirical) firstAbove(x float64) int {
	return sort.Search(len(e.values), func(i int) bool { return e.values[i] > x })
}

// Survival implements [Law].
func (e *Empirical) Survival(x float64) float64 {
	return 1 - float64(e.firstAbove(x))/float64(len(e.values))
}

// Mean implements [Law].
func (e *Empirical) Mean() float64 { return e.above[0] / float64(len(e.values)) }

// Residual implements [Law].
func (e *Empirical) Residual(x float64) float64 {
	first := e.firstAbove(x)
	return max(e.above[first]-max(x, 0)*float64(len(e.values)-first), 0) / e.above[0]
}

// Draw implements [Law].
func (e *Empirical) Draw(rng *rand.Rand) float64 { return e.values[rng.IntN(len(e.values))] }

// DrawResidual implements [Law].
func (e *Empirical) DrawResidual(rng *rand.Rand) float64 {
	moment := rng.Float64() * e.above[0]
	return moment - e.above[sort.Search(len(e.values), func(i int) bool { return e.above[i] <= moment })]
}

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

// Residual implements [Law].
func (c Constant) Residual(x float64) float64 { return min(max(1-x/c.Value, 0), 1) }

// Draw implements [Law].
func (c Constant) Draw(*rand.Rand) float64 { return c.Value }

// DrawResidual implements [Law].
func (c Constant) DrawResidual(rng *rand.Rand) float64 { return rng.Float64() * c.Value }
