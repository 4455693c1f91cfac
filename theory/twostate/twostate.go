package twostate

import (
	"math"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Queue fills at the rate Fill for a time High, and drains at the rate Drain for a time Low.
// All periods are independent, and the buffer is unlimited.
type Queue struct {
	Fill, Drain float64  // a and b
	High, Low   tail.Law // the laws of X and Y
}

// Of returns the queue of one on/off source at a service rate.
func Of(s theory.Source, rate float64) Queue {
	return Queue{Fill: s.Peak - rate, Drain: rate, High: s.Active, Low: s.Idle}
}

// load returns ρ.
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

// busy returns P{backlog > 0} = EY/(EX + EY)·(a + b)/a·ρ.
func (q Queue) busy() float64 {
	return q.Low.Mean() / (q.High.Mean() + q.Low.Mean()) * (q.Fill + q.Drain) / q.Fill * q.load()
}

// Lower returns the bound of Theorem 1, which needs no independence. The backlog is above x at least while the queue
// has been filling for the time x/a:
//
//	P{backlog > x} ≥ EX/(EX + EY)·P{Xʳ > x/a}.
func (q Queue) Lower() (theory.Tail, error) {
	lower := func(x float64) float64 {
		return q.High.Mean() / (q.High.Mean() + q.Low.Mean()) * q.High.Residual(x/q.Fill)
	}
	return lower, q.check()
}

// Asymptote returns the power law of Theorem 2. If P{X > x} ~ β·x^−(η+1), then
//
//	P{backlog > x} ~ P{backlog > 0}/(1 − ρ)·β/(η·EX)·(x/a)^−η.
func (q Queue) Asymptote() (theory.Tail, error) {
	var logBeta, eta float64
	switch law := q.High.(type) {
	case tail.Pareto:
		logBeta = law.Shape * math.Log(law.Min)
		eta = law.Shape - 1
	case tail.ParetoMixture:
		logGamma, _ := math.Lgamma(law.Shape + 1)
		logBeta = logGamma + law.Shape*math.Log(law.Means().Min)
		eta = law.Shape - 1
	default:
		return nil, theory.Unmet("the active periods follow no power law")
	}
	asymptote := func(x float64) float64 {
		return q.busy() / (1 - q.load()) / (eta * q.High.Mean()) * math.Exp(logBeta-eta*math.Log(x/q.Fill))
	}
	return asymptote, q.check()
}

// Exact returns the backlog's tail, by numerical inversion of its Laplace transform. With exponential low periods it
// is good to about five digits down to 1e-11, and otherwise to about three digits down to 1e-7. Further down it is
// NaN. It is less precise near a kink, such as a Pareto law's minimum. The function is not safe for concurrent use.
func (q Queue) Exact() (theory.Tail, error) {
	if err := q.check(); err != nil {
		return nil, err
	}
	high, low := residualTransform(q.High), residualTransform(q.Low)
	if high == nil || low == nil {
		return nil, theory.Unmet("the periods are constant or empirical, and the transform needs smooth laws")
	}
	whileBusy, smallest := q.busyTransform(high.scaled(q.Fill), low.scaled(q.Drain))
	return func(x float64) float64 {
		if x <= 0 {
			return q.busy()
		}
		above := invert(whileBusy, x)
		if above < smallest {
			return math.NaN()
		}
		return q.busy() * min(above, 1)
	}, nil
}

// busyTransform returns the Laplace transform of P{backlog > x, given that it is above 0}, and the smallest value of
// that tail that can be trusted. It takes the residual transforms of a·X and b·Y.
//
// Think of a queue of customers with the service times a·X and the gaps b·Y, which is called GI/G/1. A backlog that
// is not 0 is a customer's wait W in that queue, plus a residual service (a·X)ʳ.
func (q Queue) busyTransform(service, gap transform) (whileBusy transform, smallest float64) {
	if _, exponential := q.Low.(tail.Exponential); exponential {
		// By Pollaczek and Khinchine's formula, E exp(−s·W) = (1 − ρ)/(1 − ρ + ρ·service(s)).
		rho := complex(q.load(), 0)
		return func(s complex128) complex128 {
			residual := service(s)
			return residual / (1 - rho + rho*residual) / s
		}, 1e-11
	}
	f := newFactorisation(q.Fill*q.High.Mean(), q.Drain*q.Low.Mean(), service, gap)
	return func(s complex128) complex128 { return (1 - f.wait(s)*(1-service(s))) / s }, 1e-7
}
