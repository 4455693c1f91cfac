package replay

import (
	"context"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/theory/bounds"
)

// Kind says what a theoretical result claims.
type Kind string

// The kinds.
const (
	KindGuaranteed Kind = "guaranteed" // an upper bound that must hold on this very replay
	KindUpper      Kind = "upper"      // an upper bound that holds if its assumptions do
)

// Bound is a bound on the tail of a flow's backlog, at the levels of the measured tail.
type Bound struct {
	Name   string
	Kind   Kind
	System System
	Points []BoundPoint
}

// BoundPoint compares a bound with the fraction of time that the backlog spent above a level.
type BoundPoint struct {
	Level, Value, Measured float64
}

// Exceeded reports whether the measured tail is above the bound by more than rounding explains.
func (p BoundPoint) Exceeded() bool { return p.Measured > p.Value*(1+1e-7)+1e-12 }

// ordered reports whether bounds are built on a feasible order.
func (r *Result) ordered() bool { return r.Stable() && len(r.Flows) <= MaxOrderedFlows }

func (r *Result) addBounds(ctx context.Context, terms aloneTerms) error {
	var places []bounds.Place
	if r.ordered() {
		shares, weights := make([]float64, len(r.Flows)), make([]float64, len(r.Flows))
		for i := range r.Flows {
			shares[i], weights[i] = float64(r.Flows[i].Share), r.Flows[i].Weight
		}
		places = bounds.FeasibleOrder(float64(r.Rate), shares, weights)
	} else if r.Stable() {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"with %s, the general and split bounds are left out; group the flows into %d or fewer, for instance with --by proto",
			units.Count(len(r.Flows), "flow"), MaxOrderedFlows))
	}
	return eachInParallel(ctx, len(r.Flows), func(i int) {
		flow := &r.Flows[i]
		if flow.Fits == nil {
			return
		}
		// A packet link's backlog is at most one packet above GPS's.
		for _, link := range []struct {
			system System
			lag    float64
		}{{WFQ, float64(r.LargestPacket)}, {GPS, 0}} {
			add := func(name string, kind Kind, at func(float64) float64) { flow.addBound(name, kind, link.system, at) }
			if places != nil {
				sum := places[i].Sum(terms.envelopes).Packetised(link.lag)
				add("general", KindGuaranteed, sum.General)
				add("split", KindGuaranteed, sum.Split)
				if sum = places[i].Sum(terms.curves).Packetised(link.lag); len(sum.Terms) > 0 {
					add("general_least_squares", KindUpper, sum.General)
					add("split_least_squares", KindUpper, sum.Split)
				}
			}
			if own, ok := flow.In(Guaranteed); ok && r.Load > 0 && flow.MeanRate < flow.GuaranteedRate {
				add("guaranteed_rate", KindGuaranteed, func(q float64) float64 { return own.Backlog.Tail.AtMost(q - link.lag) })
			}
			total, _ := r.Link.In(link.system)
			add("total", KindGuaranteed, total.Backlog.Tail.AtMost)
		}
	})
}

func (f *Flow) addBound(name string, kind Kind, system System, at func(level float64) float64) {
	measured, _ := f.In(system)
	bound := Bound{Name: name, Kind: kind, System: system}
	for _, p := range measured.Backlog.Tail {
		bound.Points = append(bound.Points, BoundPoint{Level: p.Level, Value: at(p.Level), Measured: p.CCDF})
	}
	f.Bounds = append(f.Bounds, bound)
}

// BoundCheck says how one bound fared, over all flows and systems.
type BoundCheck struct {
	Name     string `json:"name"`
	Kind     Kind   `json:"kind"`
	Points   int    `json:"points"`
	Exceeded int    `json:"exceeded"`
	// Closest is the largest ratio of a measured tail to the bound, where the bound is between 0 and 1.
	Closest float64 `json:"closest"`
}

// BoundChecks sums up each bound that the run has.
func (r *Result) BoundChecks() (checks []BoundCheck) {
	for i := range r.Flows {
		for _, bound := range r.Flows[i].Bounds {
			at := slices.IndexFunc(checks, func(c BoundCheck) bool { return c.Name == bound.Name })
			if at < 0 {
				at, checks = len(checks), append(checks, BoundCheck{Name: bound.Name, Kind: bound.Kind})
			}
			check := &checks[at]
			for _, p := range bound.Points {
				if check.Points++; p.Exceeded() {
					check.Exceeded++
				}
				if p.Value > 1e-300 && p.Value < 1 {
					check.Closest = max(check.Closest, p.Measured/p.Value)
				}
			}
		}
	}
	return checks
}
