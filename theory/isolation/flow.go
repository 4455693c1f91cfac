package isolation

import (
	"cmp"
	"math"
	"slices"
)

// Flow is what the test needs of a flow. Rates may be in any one unit.
type Flow struct {
	Rate, Weight float64
	// Nu is the estimate of the flow's ν, and NuLow and NuHigh are the ends of its interval.
	// Use [Exact] where ν is known for sure.
	Nu, NuLow, NuHigh float64
}

// Exact returns a flow whose ν is known for sure.
func Exact(rate, weight, nu float64) Flow {
	return Flow{Rate: rate, Weight: weight, Nu: nu, NuLow: nu, NuHigh: nu}
}

// ratio returns λ/φ, the rate that the flow needs for each unit of its weight.
func (f Flow) ratio() float64 {
	if f.Weight == 0 {
		return math.Inf(1)
	}
	return f.Rate / f.Weight
}

// Link is the link that some flows share.
type Link struct {
	Rate float64
	// TotalWeight is at least the sum of the flows' weights. The rest is spare, and may go to any flow later.
	TotalWeight float64
}

// level returns the rate that the link guarantees for each unit of weight.
func (l Link) level() float64 { return l.Rate / l.TotalWeight }

// without returns what is left of the link once some flows have taken their mean rate and their weight.
func (l Link) without(rate, weight float64) Link {
	return Link{Rate: l.Rate - rate, TotalWeight: max(l.TotalWeight-weight, 0)}
}

// below reports whether a < b by more than rounding, so that a tie stays a tie.
func below(a, b float64) bool { return a < b*(1-1e-12) }

// sortedBy returns the numbers from 0 to n−1 by rising key, with ties in their own order.
func sortedBy(n int, key func(int) float64) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(key(a), key(b)), a-b) })
	return order
}
