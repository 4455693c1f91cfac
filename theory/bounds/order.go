// Package bounds bounds each flow's backlog under GPS and PGPS, after Yu, Thng,
// Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs".
//
// Each flow gets a share of the link ([Shares]), and δ is its backlog if it had
// that share to itself. [FeasibleOrder] finds for each flow the predecessors
// whose queues can add to its own: at every instant
//
//	GPS backlog of i ≤ δᵢ + ψᵢ·Σ δⱼ  over the predecessors j.
//
// [Place.Sum] collects those terms, and a [Sum] bounds the tail of their sum.
// Rates may be in any one unit. Backlogs are in bytes.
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

// Place is where a flow stands in a feasible order.
type Place struct {
	Flow int
	// Predecessors is the shortest start of the order after which the flow's share is guaranteed.
	Predecessors []int
	// Psi is ψ: the flow's part of the weight of all flows that are not its predecessors.
	Psi float64
}

// FeasibleOrder returns the place of each flow, by flow number. The order is by
// share over weight, with ties in the given order. The shares must sum to at most c.
// A flow of weight 0 comes last and has no bound: its ψ is 0.
func FeasibleOrder(c float64, shares, weights []float64) []Place {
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
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(ratio(a), ratio(b))
	})
	weightFrom := make([]float64, len(order)+1)
	for k, flow := range slices.Backward(order) {
		weightFrom[k] = weightFrom[k+1] + weights[flow]
	}
	places := make([]Place, len(order))
	// A later flow needs at least as long a start as an earlier one.
	prefix, left := 0, c
	for k, flow := range order {
		if weights[flow] == 0 {
			places[flow] = Place{Flow: flow}
			continue
		}
		for prefix < k && shares[flow] > weights[flow]/weightFrom[prefix]*left*(1+orderTolerance) {
			left -= shares[order[prefix]]
			prefix++
		}
		places[flow] = Place{Flow: flow, Predecessors: order[:prefix:prefix], Psi: weights[flow] / weightFrom[prefix]}
	}
	return places
}
