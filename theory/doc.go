// Package theory holds formulas, and no simulation. Each sub-package has the results of one paper, or one part of it:
//
//   - bounds: Weibull bounds on each flow's queue under GPS and PGPS
//   - isolation: which flows keep their own tail, and the weights that they need for it
//   - overflow: loss and overflow of a buffer that on/off sources share
//   - markov: the exact Markov fluid queue, and a light flow beside a heavy one
//   - twostate: one buffer with long periods of high activity
//
// A result whose conditions do not hold is a [*ConditionError] that says which failed.
package theory

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
)

// ConditionError says why a result does not apply.
type ConditionError struct {
	Condition string
}

func (e *ConditionError) Error() string { return e.Condition }

// Unmet returns a [*ConditionError].
func Unmet(format string, args ...any) error { return &ConditionError{fmt.Sprintf(format, args...)} }

// Tail gives P{X > x}, or a bound on it or its asymptote. It is NaN where its value is lost in rounding.
type Tail func(x float64) float64

// PowerShape returns the shape of a law with a power tail, or false for any other.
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

// Source is an on/off source of fluid. Rates and sizes may be in any units that fit its periods.
type Source struct {
	Peak         float64
	Active, Idle tail.Law
}

// Activity returns the part of the time that the source is active, p.
func (s Source) Activity() float64 { return s.Active.Mean() / (s.Active.Mean() + s.Idle.Mean()) }

// Mean returns its mean rate, ρ.
func (s Source) Mean() float64 { return s.Peak * s.Activity() }
