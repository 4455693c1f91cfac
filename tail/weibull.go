package tail

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// largestGammaArgument stands in for +Inf as an argument of the incomplete gamma functions.
const largestGammaArgument = 1e300

// Weibull has P{X > x} = exp(−(x/Scale)^Shape).
type Weibull struct {
	Shape float64 // above 0; below 1 the tail is heavier than any exponential
	Scale float64 // above 0
}

// Survival implements [Law].
func (w Weibull) Survival(x float64) float64 {
	return math.Exp(-math.Pow(max(x, 0)/w.Scale, w.Shape))
}

// Mean implements [Law]: Scale·Γ(1 + 1/Shape).
func (w Weibull) Mean() float64 { return w.Scale * math.Gamma(1+1/w.Shape) }

// Residual implements [Law]: Q(1/Shape, (x/Scale)^Shape), where Q is the regularised upper incomplete gamma function.
func (w Weibull) Residual(x float64) float64 {
	z := math.Pow(max(x, 0)/w.Scale, w.Shape)
	return mathext.GammaIncRegComp(1/w.Shape, min(z, largestGammaArgument))
}

// Draw implements [Law]. (X/Scale)^Shape is exponential with the mean 1.
func (w Weibull) Draw(rng *rand.Rand) float64 {
	return w.Scale * math.Pow(rng.ExpFloat64(), 1/w.Shape)
}

// DrawResidual implements [Law].
func (w Weibull) DrawResidual(rng *rand.Rand) float64 {
	// Under the length-biased law, (X/Scale)^Shape has the gamma law of shape 1 + 1/Shape.
	gamma := distuv.Gamma{Alpha: 1 + 1/w.Shape, Beta: 1, Src: rng}.Rand()
	return rng.Float64() * w.Scale * math.Pow(gamma, 1/w.Shape)
}
