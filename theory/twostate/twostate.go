// Package twostate solves a fluid queue that fills and drains in turn, and bounds more general ones. It follows
// Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks".
package twostate

import (
	"math"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Queue fills at the rate Fill for a time High, and drains at the rate Drain for a time Low. All periods are independent, and the buffer is unlimited.
type Queue struct {
	Fill, Drain float64 // a and b
	High, Low   tail.Law
}

// Of returns the queue of one on/off source at a service rate.
func Of(s theory.Source, rate float64) Queue { return Queue{s.Peak - rate, rate, s.Active, s.Idle} }

// load is ρ.
func (q Queue) load() float64 { return q.Fill * q.High.Mean() / (q.Drain * q.Low.Mean()) }

func (q Queue) check() error {
	switch {
	case !(q.Fill > 0):
		return theory.Unmet("the peak rate is not above the service rate, so no queue builds up")
	case !(q.Drain > 0 && q.load() < 1):
		return theory.Unmet("the mean rate is not below the service rate")
	}
	return nil
}

// busy returns P{Q > 0}.
func (q Queue) busy() float64 {
	return q.Low.Mean() / (q.High.Mean() + q.Low.Mean()) * (q.Fill + q.Drain) / q.Fill * q.load()
}

// Lower returns the lower bound of Theorem 1, which needs no independence.
func (q Queue) Lower() (theory.Tail, error) {
	return func(x float64) float64 {
		return q.High.Mean() / (q.High.Mean() + q.Low.Mean()) * q.High.Residual(x/q.Fill)
	}, q.check()
}

// Asymptote returns the pure power of Theorem 2.
func (q Queue) Asymptote() (theory.Tail, error) {
	var logBeta float64 // P{X > x} ~ β·x^−shape
	switch law := q.High.(type) {
	case tail.Pareto:
		logBeta = law.Shape * math.Log(law.Min)
	case tail.ParetoMixture:
		logBeta, _ = math.Lgamma(law.Shape + 1)
		logBeta += law.Shape * math.Log(law.Means().Min)
	default:
		return nil, theory.Unmet("the active periods follow no power law")
	}
	shape, _ := theory.PowerShape(q.High)
	return func(x float64) float64 {
		return q.busy() / (1 - q.load()) / ((shape - 1) * q.High.Mean()) * math.Exp(logBeta-(shape-1)*math.Log(x/q.Fill))
	}, q.check()
}

// Exact returns the backlog's tail by numerical inversion of its Laplace transform. With exponential low periods
// it is good to about five digits down to 1e-11, and otherwise to about three down to 1e-7. Near a kink, such as
// at a Pareto law's minimum, it is less so. The function is not safe for concurrent use.
func (q Queue) Exact() (theory.Tail, error) {
	if err := q.check(); err != nil {
		return nil, err
	}
	high, low := residualTransform(q.High), residualTransform(q.Low)
	if high == nil || low == nil {
		return nil, theory.Unmet("the periods are constant or empirical, and the transform needs smooth laws")
	}
	// Given Q > 0, it is the wait in the GI/G/1 queue of the periods' volumes, plus a residual service.
	service := func(s complex128) complex128 { return high(s * complex(q.Fill, 0)) }
	rho, floor := complex(q.load(), 0), 1e-11
	transform := func(s complex128) complex128 {
		rest := service(s)
		return rest / (1 - rho + rho*rest) / s
	}
	if _, exponential := q.Low.(tail.Exponential); !exponential {
		general := newFactorisation(q.Fill*q.High.Mean(), q.Drain*q.Low.Mean(), service, func(s complex128) complex128 { return low(s * complex(q.Drain, 0)) })
		transform, floor = func(s complex128) complex128 { return (1 - general.wait(s)*(1-service(s))) / s }, 1e-7
	}
	return func(x float64) float64 {
		if x <= 0 {
			return q.busy()
		}
		above := invert(transform, x)
		if above < floor {
			return math.NaN()
		}
		return q.busy() * min(above, 1)
	}, nil
}

// invert returns at x the function of the given Laplace transform, by the Fourier series with Euler summation (Abate and Whitt).
func invert(transform func(complex128) complex128, x float64) float64 {
	const damping, plain, averaged = 16, 26, 12 // the series's own error is e^−damping of the value at 3x
	sum, mean, weight := 0.0, 0.0, math.Exp2(-averaged)
	for k := range plain + averaged + 1 {
		term := real(transform(complex(damping/(2*x), math.Pi*float64(k)/x)))
		if k == 0 {
			term /= 2
		} else if k%2 == 1 {
			term = -term
		}
		if sum += term; k >= plain {
			j := float64(k - plain)
			mean, weight = mean+weight*sum, weight*(averaged-j)/(j+1)
		}
	}
	return math.Exp(damping/2) / x * mean
}
