package tail

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// ParetoMixture is an exponential law whose mean is itself drawn from a Pareto law. It has a
// power tail and a simple Laplace transform. With Average 1, the shapes 2 and 4 are G₂ and G₄ of
// Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks".
type ParetoMixture struct {
	Shape   float64 // above 1
	Average float64 // the mean, above 0
}

// Means returns the law of the exponential's mean.
func (m ParetoMixture) Means() Pareto {
	return Pareto{Shape: m.Shape, Min: m.Average * (m.Shape - 1) / m.Shape}
}

// Survival implements [Law].
func (m ParetoMixture) Survival(x float64) float64 { return mixtureTail(m.Shape, x/m.Means().Min) }

// Residual implements [Law]. The residual is a mixture of the same kind, whose shape is less by 1.
func (m ParetoMixture) Residual(x float64) float64 { return mixtureTail(m.Shape-1, x/m.Means().Min) }

// mixtureTail returns E[exp(−z/M)] for a Pareto M of the given shape and the minimum 1. That is
// Γ(shape+1)·P(shape, z)/z^shape, where P is the regularised lower incomplete gamma function.
func mixtureTail(shape, z float64) float64 {
	if z > shape {
		logGamma, _ := math.Lgamma(shape + 1)
		return math.Exp(logGamma-shape*math.Log(z)) * mathext.GammaIncReg(shape, min(z, largestGammaArgument))
	}
	// Near 0 the formula tends to 0/0, so its series is summed: exp(−z)·Σ z^k/((shape+1)···(shape+k)), from k = 0.
	const negligible = 1e-17
	z = max(z, 0)
	sum, term := 1.0, 1.0
	for k := 1.0; term > negligible*sum; k++ {
		term *= z / (shape + k)
		sum += term
	}
	return sum * math.Exp(-z)
}

// Mean implements [Law].
func (m ParetoMixture) Mean() float64 {
	if m.Shape <= 1 {
		return math.Inf(1)
	}
	return m.Average
}

// Draw implements [Law].
func (m ParetoMixture) Draw(rng *rand.Rand) float64 { return m.Means().Draw(rng) * rng.ExpFloat64() }

// DrawResidual implements [Law].
func (m ParetoMixture) DrawResidual(rng *rand.Rand) float64 {
	lengthBiasedMeans := Pareto{Shape: m.Shape - 1, Min: m.Means().Min}
	return lengthBiasedMeans.Draw(rng) * rng.ExpFloat64()
}
