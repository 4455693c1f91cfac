package fit

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// family is a kind of law for a tail, with parameters that may take any value.
// They are written in y = ln(x/min), in which the Pareto law is a limit of most.
type family struct {
	name  string
	start []float64
	// logMass is like [paretoTail.logMass], for the law with these parameters.
	logMass               func(free []float64) func(x, logX float64) float64
	parameters            func(free []float64) []Parameter
	nested, tendsToPareto bool
}

// inLogs is a continuous law of y.
type inLogs struct{ logDensity, logSurvival func(y float64) float64 }

// from places the law at the tail's minimum. A whole number gets the mass that rounds to it.
func (l inLogs) from(t paretoTail) func(x, logX float64) float64 {
	if !t.discrete {
		return func(_, logX float64) float64 { return l.logDensity(logX - t.logMin) }
	}
	origin := math.Log(t.origin())
	return func(x, logX float64) float64 {
		if x > 1e6 { // the difference of two tails would lose its digits
			return l.logDensity(logX-origin) - logX
		}
		low, high := l.logSurvival(max(math.Log(x-0.5)-origin, 0)), l.logSurvival(math.Log(x+0.5)-origin)
		return low + math.Log(-math.Expm1(high-low))
	}
}

// origin is where y is 0 for a rival that is continuous, or rounded.
func (t *paretoTail) origin() float64 {
	if t.discrete {
		return t.min - 0.5
	}
	return t.min
}

// stretched has the hazard rate a·e^(k·y): Weibull's law of shape k, cut at the minimum.
func stretched(a, k float64) inLogs {
	logSurvival, logA := func(y float64) float64 { return -a * math.Expm1(k*y) / k }, math.Log(a)
	return inLogs{func(y float64) float64 { return logA + k*y + logSurvival(y) }, logSurvival}
}

// cutNormal has a density in proportion to exp(−a·y − c·y²).
func cutNormal(a, c float64) inLogs {
	root := math.Sqrt(c)
	logAbove := func(y float64) float64 {
		return -a*y - c*y*y + logScaledErfc(root*y+a/(2*root)) + math.Log(math.SqrtPi/(2*root))
	}
	logNorm := logAbove(0)
	return inLogs{func(y float64) float64 { return -a*y - c*y*y - logNorm }, func(y float64) float64 { return logAbove(y) - logNorm }}
}

// logScaledErfc returns ln(exp(z²)·erfc z).
func logScaledErfc(z float64) float64 {
	if z < 25 {
		return z*z + math.Log(math.Erfc(z))
	}
	w := 1 / (2 * z * z)
	return math.Log((1 - w*(1-3*w*(1-5*w))) / (z * math.SqrtPi))
}

// cutoffIntegral returns ∫ exp(−a·y − b·(e^y − 1)) dy from the given y on.
func cutoffIntegral(a, b, from float64) float64 {
	end := math.Log1p((50 + 10*max(-a, 0)) / b)
	if a > 0 {
		end = min(end, from+40/a)
	}
	if end <= from {
		return 0
	}
	return quad.Fixed(func(y float64) float64 { return math.Exp(-a*y - b*math.Expm1(y)) }, from, end, 100, nil, 0)
}

func cutoffLogMass(t paretoTail, a, b float64) func(x, logX float64) float64 {
	if !t.discrete {
		logNorm := math.Log(cutoffIntegral(a, b, 0))
		return func(x, logX float64) float64 { return -a*(logX-t.logMin) - b*(x/t.min-1) - logNorm }
	}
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

func rivalFamilies(t paretoTail, groups []weighted) []family {
	var excess, n float64
	origin, a := t.origin(), t.shape
	for _, g := range groups {
		excess, n = excess+(g.x/origin-1)*g.count, n+g.count
	}
	// The second parameter is 0 for Pareto's law. It stops short of that, where the formulas lose their digits.
	bend := func(free float64) float64 { return math.Exp(max(free, -20)) }
	type logMass = func(x, logX float64) float64
	return []family{{
		name: "exponential", start: []float64{math.Log(n / excess)},
		logMass:    func(p []float64) logMass { return stretched(math.Exp(p[0]), 1).from(t) },
		parameters: func(p []float64) []Parameter { return []Parameter{{"scale", origin / math.Exp(p[0])}} },
	}, {
		name: "lognormal", start: []float64{0.5, -2}, tendsToPareto: true,
		logMass: func(p []float64) logMass { return cutNormal(a*p[0], a*a*bend(p[1])).from(t) },
		parameters: func(p []float64) []Parameter {
			c := a * a * bend(p[1])
			return []Parameter{{"mu", math.Log(origin) - a*p[0]/(2*c)}, {"sigma", 1 / math.Sqrt(2*c)}}
		},
	}, {
		name: "weibull_tail", start: []float64{0, -2}, tendsToPareto: true,
		logMass: func(p []float64) logMass { return stretched(a*math.Exp(p[0]), a*bend(p[1])).from(t) },
		parameters: func(p []float64) []Parameter {
			k := a * bend(p[1])
			return []Parameter{{"shape", k}, {"scale", origin * math.Pow(k/(a*math.Exp(p[0])), 1/k)}}
		},
	}, {
		name: "cutoff_pareto", start: []float64{0.9, 0}, nested: true,
		logMass: func(p []float64) logMass { return cutoffLogMass(t, a*p[0], bend(p[1])*t.min/groups[len(groups)-1].x) },
		parameters: func(p []float64) []Parameter {
			return []Parameter{{"shape", a * p[0]}, {"cutoff", groups[len(groups)-1].x / bend(p[1])}}
		},
	}}
}
