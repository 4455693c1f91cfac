package fit

import (
	"math"
	"math/rand/v2"
)

// maxNewtonSteps ends a search by Newton's method that does not converge. A few steps are usually enough.
const maxNewtonSteps = 200

// paretoTail is a Pareto law from min up. The continuous law has P{X > x} = (x/min)^−shape.
// The discrete law has P{X = x} = (x/min)^−α / norm for whole x, where α = shape + 1.
type paretoTail struct {
	min, logMin, shape float64
	discrete           bool
	norm               float64 // Σ (x/min)^−α; only of a discrete law
}

// law returns the law that was fitted.
func (f ParetoFit) law() paretoTail {
	t := paretoTail{min: f.Min, logMin: math.Log(f.Min), shape: f.Shape.Value, discrete: f.options.Discrete}
	if t.discrete {
		t.norm = scaledZeta(t.shape+1, t.min).weight
	}
	return t
}

// fit sets t to the most likely law for values whose ln(x/minimum) has the mean meanLog. That is the law with the
// same mean, which for the continuous one is 1/shape.
func (t *paretoTail) fit(minimum, logMin, meanLog float64, discrete bool) {
	*t = paretoTail{min: minimum, logMin: logMin, shape: 1 / meanLog, discrete: discrete}
	if !discrete {
		return
	}
	// The discrete law's mean is convex and falling in the shape, and its slope is minus the variance, so Newton's
	// method solves for the shape. It starts from the shape of a continuous law whose minimum is less by ½.
	t.shape = 1 / (meanLog - math.Log1p(-0.5/minimum))
	for range maxNewtonSteps {
		sums := scaledZeta(t.shape+1, minimum)
		t.norm = sums.weight
		mean := sums.y / sums.weight
		variance := sums.ySquared/sums.weight - mean*mean
		step := (mean - meanLog) / variance
		if !(math.Abs(step) > 1e-10*t.shape) {
			return
		}
		t.shape = max(t.shape+step, t.shape/2)
	}
}

// survival returns P{X > x}.
func (t *paretoTail) survival(x, logX float64) float64 {
	if !t.discrete {
		return math.Exp(-t.shape * (logX - t.logMin))
	}
	return scaledZeta(t.shape+1, x+1).weight / t.norm * math.Pow((x+1)/t.min, -t.shape-1)
}

// logMass returns ln P{X = x} of a discrete law. Of a continuous law it returns the log density of ln X.
func (t *paretoTail) logMass(logX float64) float64 {
	if t.discrete {
		return -(t.shape+1)*(logX-t.logMin) - math.Log(t.norm)
	}
	return math.Log(t.shape) - t.shape*(logX-t.logMin)
}

// deviation returns the shape's standard error times √n. That is 1/√I, where the Fisher information I is the
// variance of ln X.
func (t *paretoTail) deviation() float64 {
	if !t.discrete {
		return t.shape
	}
	sums := scaledZeta(t.shape+1, t.min)
	return 1 / math.Sqrt(sums.ySquared/sums.weight-sums.y*sums.y/(sums.weight*sums.weight))
}

// draw returns a random value of the law.
func (t *paretoTail) draw(rng *rand.Rand) float64 {
	if !t.discrete {
		return t.drawContinuous(rng)
	}
	// This is rejection sampling from the continuous law, rounded down. The wanted mass at x over that law's mass
	// is in proportion to massRatio(x), which is largest at min.
	massRatio := func(x float64) float64 { return -1 / (x * math.Expm1(-t.shape*math.Log1p(1/x))) }
	for {
		x := math.Floor(t.drawContinuous(rng))
		if rng.Float64()*massRatio(t.min) <= massRatio(x) {
			return x
		}
	}
}

func (t *paretoTail) drawContinuous(rng *rand.Rand) float64 {
	const largest = 1e300 // a very small shape could give infinity
	return min(t.min*math.Exp(rng.ExpFloat64()/t.shape), largest)
}
