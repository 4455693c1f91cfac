package tail

import (
	"math/rand/v2"
	"slices"
	"sort"
)

// Empirical is the law of a sample: each of its values has the same chance.
type Empirical struct {
	values  []float64 // rising
	sumFrom []float64 // sumFrom[i] is the sum of values[i:], so it ends with a 0
}

// NewEmpirical returns the law of the given values. None may be negative, and at least one must be above 0.
func NewEmpirical(values []float64) *Empirical {
	e := &Empirical{
		values:  slices.Sorted(slices.Values(values)),
		sumFrom: make([]float64, len(values)+1),
	}
	for i, x := range slices.Backward(e.values) {
		e.sumFrom[i] = e.sumFrom[i+1] + x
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
func (e *Empirical) Mean() float64 { return e.sumFrom[0] / float64(len(e.values)) }

// Residual implements [Law]: Σ max(v − x, 0)/Σ v over the values v.
func (e *Empirical) Residual(x float64) float64 {
	first := e.firstAbove(x)
	return max(e.sumFrom[first]-max(x, 0)*float64(len(e.values)-first), 0) / e.sumFrom[0]
}

// Draw implements [Law].
func (e *Empirical) Draw(rng *rand.Rand) float64 { return e.values[rng.IntN(len(e.values))] }

// DrawResidual implements [Law].
func (e *Empirical) DrawResidual(rng *rand.Rand) float64 {
	// The values are laid end to end. The residual is the distance from a random moment to the edge of its value.
	moment := rng.Float64() * e.sumFrom[0]
	edge := sort.Search(len(e.values), func(i int) bool { return e.sumFrom[i] <= moment })
	return moment - e.sumFrom[edge]
}
