package replay

import (
	"math"
	"slices"
)

// Kind says what a theoretical result claims.
type Kind string

// The kinds.
const (
	KindGuaranteed Kind = "guaranteed" // an upper bound that must hold on this very replay
	KindUpper      Kind = "upper"      // an upper bound that holds if its assumptions do
	KindLower      Kind = "lower"      // the same from below
	KindExact      Kind = "exact"      // of an endless run
	KindAsymptotic Kind = "asymptotic" // for large backlogs or buffers
)

// Bound is a result of theory for a flow in a system. Most are of the backlog's tail, at the levels of the measured one.
// Those named "full", "overflow", "loss_rate" (bytes a second) and "loss_probability" have one point, at the buffer's size.
type Bound struct {
	Name   string
	Kind   Kind
	System System
	Note   string
	Points []BoundPoint
}

// OfBuffer reports whether the result is a single figure for a finite buffer, and no tail.
func (b Bound) OfBuffer() bool {
	return slices.Contains([]string{"full", "overflow", "loss_rate", "loss_probability"}, b.Name)
}

// BoundPoint compares theory with what was measured at a level. Measured is NaN in a prediction.
type BoundPoint struct {
	Level, Value, Measured float64
}

// Crosses reports whether the measurement is on the wrong side of a bound of this kind, by more than rounding explains.
func (p BoundPoint) Crosses(kind Kind) bool {
	switch kind {
	case KindGuaranteed, KindUpper:
		return p.Measured > p.Value*(1+1e-7)+1e-12
	case KindLower:
		return p.Measured < p.Value*(1-1e-7)-1e-12
	default:
		return false
	}
}

// Unmet says why a result of theory does not apply.
type Unmet struct {
	Name      string `json:"name"`
	Flow      string `json:"flow"`  // the first to which it does not; "*" for the link
	Flows     int    `json:"flows"` // to how many, for this reason
	Condition string `json:"condition"`
}

// BoundCheck says how one result fared, over all flows and systems.
type BoundCheck struct {
	Name    string `json:"name"`
	Kind    Kind   `json:"kind"`
	Points  int    `json:"points"`
	Crossed int    `json:"crossed"`
	// Closest is the largest ratio of a measured tail to an upper bound, where that is between 0 and 1.
	Closest float64 `json:"closest"`
}

// BoundChecks sums up each result that the run has measured against.
func (r *Result) BoundChecks() (checks []BoundCheck) {
	for i := range len(r.Flows) + 1 {
		for _, bound := range r.flow(i).Bounds {
			at := slices.IndexFunc(checks, func(c BoundCheck) bool { return c.Name == bound.Name && c.Kind == bound.Kind })
			if at < 0 {
				at, checks = len(checks), append(checks, BoundCheck{Name: bound.Name, Kind: bound.Kind})
			}
			check := &checks[at]
			for _, p := range bound.Points {
				if math.IsNaN(p.Measured) {
					continue
				}
				if check.Points++; p.Crosses(bound.Kind) {
					check.Crossed++
				}
				if p.Value > 1e-300 && p.Value < 1 && (bound.Kind == KindGuaranteed || bound.Kind == KindUpper) {
					check.Closest = max(check.Closest, p.Measured/p.Value)
				}
			}
		}
	}
	return slices.DeleteFunc(checks, func(c BoundCheck) bool { return c.Points == 0 })
}
