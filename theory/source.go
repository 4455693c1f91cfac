package theory

import "github.com/fairtail/fairtail/tail"

// Source is an on/off source of fluid. It sends at its peak rate for an active period, and then nothing for an idle
// period. All periods are independent. Rates and sizes may be in any units that fit the periods.
type Source struct {
	Peak         float64
	Active, Idle tail.Law
}

// Activity returns p, the fraction of the time that the source is active.
func (s Source) Activity() float64 { return s.Active.Mean() / (s.Active.Mean() + s.Idle.Mean()) }

// Mean returns ρ, the source's mean rate.
func (s Source) Mean() float64 { return s.Peak * s.Activity() }

// PowerShape returns the shape of a law whose tail falls as x^−shape. It returns false for any other law, and for
// a shape of 1 or less, with which the mean is infinite.
func PowerShape(law tail.Law) (float64, bool) {
	switch law := law.(type) {
	case tail.Pareto:
		return law.Shape, law.Shape > 1
	case tail.ParetoMixture:
		return law.Shape, law.Shape > 1
	}
	return 0, false
}

// Subexponential reports whether a law's tail is so heavy that a large sum is due to one large value.
func Subexponential(law tail.Law) bool {
	switch law := law.(type) {
	case tail.Weibull:
		return law.Shape < 1
	case tail.Lognormal:
		return true
	}
	_, power := PowerShape(law)
	return power
}
