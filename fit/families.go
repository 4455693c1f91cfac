package fit

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// The rival laws are written in y = ln(x/min). The Pareto law then has the density a·e^(−a·y), with a as its
// shape, and all rivals but the exponential bend that density by a second parameter.

// logMassFunc is like [paretoTail.logMass], for any law.
type logMassFunc = func(x, logX float64) float64

// family is a kind of law for a tail. The optimiser knows no limits, so it moves free parameters, which may take
// any value and are mapped to the law's own.
type family struct {
	name       string
	start      []float64 // the free parameters from which the search starts
	logMass    func(free []float64) logMassFunc
	parameters func(free []float64) []Parameter
	// The Pareto law is a member of a family that contains it, and only a limit of one that tends to it.
	containsPareto, tendsToPareto bool
}

func rivalFamilies(t paretoTail, groups []valueGroup) []family {
	largest := groups[len(groups)-1].x
	return []family{exponentialFamily(t, groups), lognormalFamily(t), weibullFamily(t), cutoffFamily(t, largest)}
}

// bend maps a free parameter to one that is 0 for the Pareto law. It stops short of 0, where the formulas would
// lose their digits.
func bend(free float64) float64 { return math.Exp(max(free, -20)) }

// exponentialFamily has P{X > x} = exp(−(x − origin)/scale), which is a Weibull law of shape 1.
func exponentialFamily(t paretoTail, groups []valueGroup) family {
	origin := t.origin()
	var excess, n float64
	for _, g := range groups {
		excess += (g.x/origin - 1) * g.count
		n += g.count
	}
	return family{
		name:    "exponential",
		start:   []float64{math.Log(n / excess)},
		logMass: func(free []float64) logMassFunc { return truncatedWeibull(math.Exp(free[0]), 1).on(t) },
		parameters: func(free []float64) []Parameter {
			return []Parameter{{Name: "scale", Value: origin / math.Exp(free[0])}}
		},
	}
}

// lognormalFamily has a normal ln X, with the mean mu and the standard deviation sigma.
func lognormalFamily(t paretoTail) family {
	coefficients := func(free []float64) (a, c float64) { return t.shape * free[0], t.shape * t.shape * bend(free[1]) }
	return family{
		name:          "lognormal",
		start:         []float64{0.5, -2},
		tendsToPareto: true,
		logMass:       func(free []float64) logMassFunc { return truncatedNormal(coefficients(free)).on(t) },
		parameters: func(free []float64) []Parameter {
			a, c := coefficients(free)
			return []Parameter{
				{Name: "mu", Value: math.Log(t.origin()) - a/(2*c)},
				{Name: "sigma", Value: 1 / math.Sqrt(2*c)},
			}
		},
	}
}

// weibullFamily has P{X > x} ∝ exp(−(x/scale)^shape).
func weibullFamily(t paretoTail) family {
	coefficients := func(free []float64) (a, k float64) { return t.shape * math.Exp(free[0]), t.shape * bend(free[1]) }
	return family{
		name:          "weibull_tail",
		start:         []float64{0, -2},
		tendsToPareto: true,
		logMass:       func(free []float64) logMassFunc { return truncatedWeibull(coefficients(free)).on(t) },
		parameters: func(free []float64) []Parameter {
			a, k := coefficients(free)
			return []Parameter{{Name: "shape", Value: k}, {Name: "scale", Value: t.origin() * math.Pow(k/a, 1/k)}}
		},
	}
}

// cutoffFamily has a density ∝ x^−(shape+1)·exp(−x/cutoff). The search starts with the largest value as the cutoff.
func cutoffFamily(t paretoTail, largest float64) family {
	return family{
		name:           "cutoff_pareto",
		start:          []float64{0.9, 0},
		containsPareto: true,
		logMass: func(free []float64) logMassFunc {
			return cutoffLogMass(t, t.shape*free[0], bend(free[1])*t.min/largest)
		},
		parameters: func(free []float64) []Parameter {
			return []Parameter{
				{Name: "shape", Value: t.shape * free[0]},
				{Name: "cutoff", Value: largest / bend(free[1])},
			}
		},
	}
}

// lawOfLog is a continuous law of y ≥ 0.
type lawOfLog struct{ logDensity, logSurvival func(y float64) float64 }

// on returns the law's log mass for the values of the tail t. A whole number gets all the mass that rounds to it.
func (l lawOfLog) on(t paretoTail) logMassFunc {
	if !t.discrete {
		return func(_, logX float64) float64 { return l.logDensity(logX - t.logMin) }
	}
	logOrigin := math.Log(t.origin())
	return func(x, logX float64) float64 {
		if x > 1e6 { // the difference of two tails would lose its digits, and the density is as good
			return l.logDensity(logX-logOrigin) - logX
		}
		// P{X = x} = P{X > x − ½} − P{X > x + ½}
		low := l.logSurvival(max(math.Log(x-0.5)-logOrigin, 0))
		high := l.logSurvival(math.Log(x+0.5) - logOrigin)
		return low + math.Log(-math.Expm1(high-low))
	}
}

// origin is the x at which a continuous rival starts. For whole numbers, it is the least x that rounds to min.
func (t *paretoTail) origin() float64 {
	if t.discrete {
		return t.min - 0.5
	}
	return t.min
}

// truncatedWeibull has P{Y > y} = exp(−a·(e^(k·y) − 1)/k). That is a Weibull law of shape k, from the minimum up.
func truncatedWeibull(a, k float64) lawOfLog {
	logA := math.Log(a)
	logSurvival := func(y float64) float64 { return -a * math.Expm1(k*y) / k }
	return lawOfLog{
		logDensity:  func(y float64) float64 { return logA + k*y + logSurvival(y) },
		logSurvival: logSurvival,
	}
}

// truncatedNormal has a density ∝ exp(−a·y − c·y²). That is a lognormal law of x, from the minimum up.
func truncatedNormal(a, c float64) lawOfLog {
	root := math.Sqrt(c)
	logIntegralFrom := func(y float64) float64 {
		return -a*y - c*y*y + logScaledErfc(root*y+a/(2*root)) + math.Log(math.SqrtPi/(2*root))
	}
	logNorm := logIntegralFrom(0)
	return lawOfLog{
		logDensity:  func(y float64) float64 { return -a*y - c*y*y - logNorm },
		logSurvival: func(y float64) float64 { return logIntegralFrom(y) - logNorm },
	}
}

// logScaledErfc returns ln(exp(z²)·erfc z). Where erfc is about to underflow, it uses the asymptotic series.
func logScaledErfc(z float64) float64 {
	if z < 25 {
		return z*z + math.Log(math.Erfc(z))
	}
	w := 1 / (2 * z * z)
	return math.Log((1 - w*(1-3*w*(1-5*w))) / (z * math.SqrtPi))
}

// cutoffLogMass is for the Pareto law of shape a, with the further factor exp(−b·(x/min − 1)).
func cutoffLogMass(t paretoTail, a, b float64) logMassFunc {
	if !t.discrete {
		logNorm := math.Log(cutoffIntegral(a, b, 0))
		return func(x, logX float64) float64 { return -a*(logX-t.logMin) - b*(x/t.min-1) - logNorm }
	}
	// The norm adds up the first whole numbers one by one, and takes an integral for the rest.
	const summed = 500
	logWeight := func(x, logX float64) float64 { return -(a+1)*(logX-t.logMin) - b*(x/t.min-1) }
	norm := t.min * cutoffIntegral(a, b, math.Log1p((summed-0.5)/t.min))
	for k := range summed {
		x := t.min + float64(k)
		norm += math.Exp(logWeight(x, math.Log(x)))
	}
	logNorm := math.Log(norm)
	return func(x, logX float64) float64 { return logWeight(x, logX) - logNorm }
}

// cutoffIntegral returns ∫ exp(−a·y − b·(e^y − 1)) dy, from the given y to infinity.
func cutoffIntegral(a, b, from float64) float64 {
	// It ends where either term of the exponent has made the integrand negligible.
	end := math.Log1p((50 + 10*max(-a, 0)) / b)
	if a > 0 {
		end = min(end, from+40/a)
	}
	if end <= from {
		return 0
	}
	const points = 100
	integrand := func(y float64) float64 { return math.Exp(-a*y - b*math.Expm1(y)) }
	return quad.Fixed(integrand, from, end, points, nil, 0)
}
