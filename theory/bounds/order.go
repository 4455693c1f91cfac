package bounds

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// orderTolerance is by how much, relatively, a share may miss its inequality through rounding.
const orderTolerance = 1e-9

// Shares divides the link rate c in proportion to parts. With the flows' mean
// rates it gives their default shares γ, and with their weights their guaranteed rates g.
func Shares(c float64, parts []float64) []float64 {
	shares := make([]float64, len(parts))
	if sum := floats.Sum(parts); sum > 0 {
		for i, part := range parts {
			shares[i] = c * (part / sum)
		}
	}
	return shares
}

// Place is where a flow stands in a feasible order. In such an order, each flow's weight secures its share out of
// what the shares of its predecessors leave:
//
//	γᵢ ≤ ψᵢ·(c − Σ γⱼ), over the predecessors j.
type Place struct {
	Flow int
	// Predecessors are the fewest flows from the start of the order with which that inequality holds.
	Predecessors []int
	// Psi is ψ, the flow's fraction of the weight of all flows that are not its predecessors.
	Psi float64
}

// FeasibleOrder returns the place of each flow, by flow number. The shares must sum to at most c.
// A flow of weight 0 comes last and has no bound: its ψ is 0.
func FeasibleOrder(c float64, shares, weights []float64) []Place {
	order := byShareOverWeight(shares, weights)
	weightFrom := make([]float64, len(order)+1) // the weight of the flows from each place on
	for k, flow := range slices.Backward(order) {
		weightFrom[k] = weightFrom[k+1] + weights[flow]
	}

	// A later flow needs at least as many predecessors as an earlier one, so their count carries over.
	places := make([]Place, len(order))
	count := 0
	left := c // what the shares of those predecessors leave
	for k, flow := range order {
		if weights[flow] == 0 {
			places[flow] = Place{Flow: flow}
			continue
		}
		for count < k && shares[flow] > weights[flow]/weightFrom[count]*left*(1+orderTolerance) {
			left -= shares[order[count]]
			count++
		}
		places[flow] = Place{Flow: flow, Predecessors: order[:count:count], Psi: weights[flow] / weightFrom[count]}
	}
	return places
}

// byShareOverWeight returns the flows by rising γ/φ, with ties in the given order. That order is always feasible.
func byShareOverWeight(shares, weights []float64) []int {
	order := make([]int, len(shares))
	for i := range order {
		order[i] = i
	}
	ratio := func(flow int) float64 {
		if weights[flow] == 0 {
			return math.Inf(1)
		}
		return shares[flow] / weights[flow]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ratio(a), ratio(b)) })
	return order
}
