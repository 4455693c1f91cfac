package manysources

import (
	"math"

	"github.com/fairtail/fairtail/theory"
)

const (
	// rounding is the relative error that is allowed for in a value of a transform.
	rounding = 2e-15
	// mostGrowth is the most by which a shift may raise the active period's transform. The formula then subtracts
	// nearly equal terms, and its error grows by as much.
	mostGrowth = 1e6
)

// cumulant is ln M(θ, t) less its linear part, which is θ times the mean bytes. So it is never negative.
type cumulant struct {
	value float64
	// allowance is how much of the value was added for the numerical error, to be on the safe side.
	allowance float64
}

// onOff is a stationary on/off source.
type onOff struct {
	theory.Source
	activity     float64
	active, idle period
}

func newOnOff(s theory.Source) onOff {
	return onOff{Source: s, activity: s.Activity(), active: newPeriod(s.Active), idle: newPeriod(s.Idle)}
}

// over returns the cumulant of the source's bytes in a time t, as a function of θ.
//
// Let the source be active for the part p of the time and idle for q, with the peak rate r, and let s = θ·r. Then
// M(θ, t) = exp(s·t)·E exp(−s·idle time), and that mean is exp(−s·q·t) + g(t), where g is what the source's
// randomness adds. Solving the renewal equations of the two kinds of period gives g the Laplace transform
//
//	s²·p·q·T / (y·(y + T·z·(z + s))),   y = z + s·q,   T = p·E[idle]·(α(z) + β(z + s) − 1),
//
// where α and β are the [period.ratios] of the active and the idle periods. Inverting g and not M keeps the digits
// that thousands of sources need, and nothing overflows.
func (o onOff) over(t float64) func(theta float64) cumulant {
	p := o.activity
	q := 1 - p
	if o.active.exponential && o.idle.exponential {
		return func(theta float64) cumulant { return cumulant{value: o.markovCumulant(theta*o.Peak, t)} }
	}
	start, step := inversionPoints(t)
	unshifted := o.active.ratios(start, step)
	activeThroughout := p * o.Active.Residual(t)
	return func(theta float64) cumulant {
		s := theta * o.Peak
		// What is inverted is g(t)·exp(shift·t), whose transform at z is that of g at z − shift.
		shift := o.decayRate(s, t)
		alpha, precision := unshifted, rounding
		if shift > 0 {
			alpha, precision = o.active.ratios(start-shift, step), rounding*mostGrowth
		}
		beta := o.idle.ratios(start-shift+s, step)
		var f transform
		for k := range f {
			z := complex(start-shift, float64(k)*step)
			memory, denominator := o.renewalTerms(s, z, alpha[k], beta[k])
			f[k] = scale(memory, s*s*p*q) / ((z + complex(s*q, 0)) * denominator)
		}
		g, uncertainty := invert(&f, t, precision)

		// The source is at least as variable as its chance of being active throughout makes it, and at most as
		// variable as one that never switches.
		least := max(math.Log(activeThroughout)+s*q*t, 0)
		most := frozenCumulant(p, s*t)
		if math.IsNaN(g + uncertainty) {
			return cumulant{value: most, allowance: most - least}
		}
		cumulantOf := func(g float64) float64 { return min(max(logOnePlus(g, (s*q-shift)*t), least), most) }
		safe := cumulantOf(max(g, 0) + uncertainty)
		return cumulant{value: safe, allowance: safe - cumulantOf(max(g, 0))}
	}
}

// renewalTerms returns T and y + T·z·(z + s) of the formula at [onOff.over].
func (o onOff) renewalTerms(s float64, z, alpha, beta complex128) (memory, denominator complex128) {
	memory = scale(alpha+beta-1, o.activity*o.idle.mean)
	y := z + complex(s*(1-o.activity), 0)
	return memory, y + memory*z*(z+complex(s, 0))
}

// decayRate returns a rate at which g falls at least, or 0 where the inversion needs none.
//
// If the active periods have a light tail, g falls exponentially, and would soon be lost in the rounding. Its rate is
// −z at the real pole of its transform, which lies between −s·q and 0.
func (o onOff) decayRate(s, t float64) float64 {
	const harmless = 8 // the exponent by which g may fall without a shift
	low, high := 0.0, s*(1-o.activity)
	if high*t < harmless || theory.Subexponential(o.Active) {
		return 0
	}
	for (high-low)*t > 1 && high-low > 1e-15*high {
		rate := (low + high) / 2
		alpha, beta := o.active.ratios(-rate, 0), o.idle.ratios(s-rate, 0)
		_, denominator := o.renewalTerms(s, complex(-rate, 0), alpha[0], beta[0])
		inverseGrowth := 1 - rate*o.active.mean*real(alpha[0])
		if real(denominator) > 0 && inverseGrowth > 1/mostGrowth {
			low = rate
		} else {
			high = rate
		}
	}
	return low
}

// markovCumulant returns the cumulant for exponential periods, where s = θ·r. M·exp(−s·p·t) is then the sum of two
// exponentials, whose rates x solve x² + (1/T + s·(p − q))·x − s²·p·q = 0, with T = p·E[idle].
func (o onOff) markovCumulant(s, t float64) float64 {
	p := o.activity
	q := 1 - p
	linear, product := 1/(p*o.idle.mean)+s*(p-q), s*s*p*q
	larger := (math.Abs(linear) + math.Sqrt(linear*linear+4*product)) / 2
	growth, decay := product/larger, larger
	if linear < 0 {
		growth, decay = decay, growth
	}
	sum := growth + decay
	return growth*t + math.Log1p(growth/sum*math.Expm1(-sum*t))
}

// frozenCumulant returns ln(p·exp(u) + 1 − p) − p·u, the cumulant of a source that stays as it began.
func frozenCumulant(p, u float64) float64 {
	if u > negligibleExponent {
		return (1-p)*u + math.Log(p+(1-p)*math.Exp(-u))
	}
	return math.Log1p(p*math.Expm1(u)) - p*u
}

// logOnePlus returns ln(1 + g·exp(x)), also where exp(x) is too large for a float64.
func logOnePlus(g, x float64) float64 {
	y := math.Log(g) + x
	return max(y, 0) + math.Log1p(math.Exp(-math.Abs(y)))
}

// Poisson is a stream of packets of one size that arrive independently.
type Poisson struct {
	Rate   float64 // in bytes for each unit of time
	Packet float64
}

// over returns the cumulant of the bytes in a time t: packets·(exp(θ·L) − 1 − θ·L), for packets of the size L.
func (p Poisson) over(t float64) func(theta float64) cumulant {
	packets := p.Rate * t / p.Packet
	return func(theta float64) cumulant {
		return cumulant{value: packets * (math.Expm1(theta*p.Packet) - theta*p.Packet)}
	}
}
