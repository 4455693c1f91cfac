package result

import (
	"math"
	"slices"
)

// Kind says what a result of theory claims.
type Kind string

// The kinds.
const (
	KindGuaranteed Kind = "guaranteed" // an upper bound that must hold on this very replay
	KindUpper      Kind = "upper"      // an upper bound that holds if its assumptions do
	KindLower      Kind = "lower"      // the same from below
	KindExact      Kind = "exact"      // the value of an endless run
	KindAsymptotic Kind = "asymptotic" // the value for large backlogs or buffers
)

func (k Kind) boundsAbove() bool { return k == KindGuaranteed || k == KindUpper }

// Bound is a result of theory for a flow in a system.
//
// Most are about the backlog's tail, and have a point at each level of the measured one. An upper bound
// goes on beyond those, beside a measurement of 0, until it has fallen to 1e-6.
// The others are a single figure for a finite buffer: see [Bound.OfBuffer].
type Bound struct {
	Name   string
	Kind   Kind
	System System
	Note   string
	Points []BoundPoint
}

// OfBuffer reports whether the result has one point, at the buffer's size. Those are
// "full", "overflow", "loss_rate" (in bytes a second) and "loss_probability".
func (b Bound) OfBuffer() bool {
	return slices.Contains([]string{"full", "overflow", "loss_rate", "loss_probability"}, b.Name)
}

// Simulated reports whether the result is no formula, but is read from the tails of other queues
// that were simulated on the same input. Those are "split_measured", "guaranteed_rate" and "total".
func (b Bound) Simulated() bool {
	return slices.Contains([]string{"split_measured", "guaranteed_rate", "total"}, b.Name)
}

// BoundPoint compares theory with what was measured at a level. Measured is NaN in a prediction.
type BoundPoint struct {
	Level, Value, Measured float64
}

// Rounding may take a measurement past a bound by this part of the bound, plus this much.
const (
	relativeRounding = 1e-7
	absoluteRounding = 1e-12
)

// Crosses reports whether the measurement is on the wrong side of a bound of this kind, by more than rounding explains.
func (p BoundPoint) Crosses(kind Kind) bool {
	switch {
	case kind.boundsAbove():
		return p.Measured > p.Value*(1+relativeRounding)+absoluteRounding
	case kind == KindLower:
		return p.Measured < p.Value*(1-relativeRounding)-absoluteRounding
	default:
		return false
	}
}

// Unmet says why a result of theory does not apply.
type Unmet struct {
	Name      string `json:"name"`
	Flow      string `json:"flow"`  // the first to which it does not apply, by name; "*" for the link
	Flows     int    `json:"flows"` // to how many it does not, for this reason
	Condition string `json:"condition"`
}

// BoundCheck says how one result of theory fared, over all flows and systems.
type BoundCheck struct {
	Name    string `json:"name"`
	Kind    Kind   `json:"kind"`
	Points  int    `json:"points"` // at the levels of the measured tails
	Crossed int    `json:"crossed"`
	// Closest is the largest ratio of a measured tail to an upper bound, where that bound is between 0 and 1.
	// That is often at a tiny backlog, so it does not tell how useful the bound is. [Looseness] does.
	Closest float64 `json:"closest"`
}

// BoundChecks sums up each result of theory that the run has measured against.
func (r *Result) BoundChecks() []BoundCheck {
	var checks []BoundCheck
	for flow := range r.All() {
		for _, bound := range flow.Bounds {
			isOwn := func(c BoundCheck) bool { return c.Name == bound.Name && c.Kind == bound.Kind }
			at := slices.IndexFunc(checks, isOwn)
			if at < 0 {
				at = len(checks)
				checks = append(checks, BoundCheck{Name: bound.Name, Kind: bound.Kind})
			}
			for _, point := range flow.comparedPoints(bound) {
				checks[at].add(point)
			}
		}
	}
	return slices.DeleteFunc(checks, func(c BoundCheck) bool { return c.Points == 0 })
}

// comparedPoints leaves out a bound's points beyond the end of the measured tail. Nothing could cross it there.
func (f *Flow) comparedPoints(b Bound) []BoundPoint {
	m, _ := f.In(b.System)
	curve := m.Backlog.Tail
	if len(curve) == 0 || b.OfBuffer() {
		return b.Points
	}
	end := slices.IndexFunc(b.Points, func(p BoundPoint) bool { return p.Level > curve[len(curve)-1].Level })
	if end < 0 {
		return b.Points
	}
	return b.Points[:end]
}

// leastDivisor keeps a ratio to a bound finite.
const leastDivisor = 1e-300

func (c *BoundCheck) add(p BoundPoint) {
	if math.IsNaN(p.Measured) {
		return
	}
	c.Points++
	if p.Crosses(c.Kind) {
		c.Crossed++
	}
	if c.Kind.boundsAbove() && p.Value > leastDivisor && p.Value < 1 {
		c.Closest = max(c.Closest, p.Measured/p.Value)
	}
}
