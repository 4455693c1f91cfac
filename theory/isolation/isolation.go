// Package isolation tells which flows under GPS keep their own tail, and finds the weights that they
// need for it. It follows section V of Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with
// LRD Traffic Inputs", in O(n log² n) time for all n flows.
package isolation

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Flow is what the test needs of a flow. Rates may be in any one unit.
type Flow struct {
	Rate, Weight float64
	// Nu is its ν, the smaller the heavier its tail, and lies between NuLow and NuHigh. Use [Exact] where it is known for sure.
	Nu, NuLow, NuHigh float64
}

// Exact returns a flow whose ν is known for sure.
func Exact(rate, weight, nu float64) Flow { return Flow{rate, weight, nu, nu, nu} }

// Link is the link of some flows.
type Link struct {
	Rate float64
	// TotalWeight is at least the sum of the flows' weights. The rest is spare, and may go to any flow later.
	TotalWeight float64
}

// Status says what other flows can do to a flow's queue.
type Status string

// The statuses.
const (
	FlowIsolated Status = "flow isolated" // its guaranteed rate is above its mean
	LRDIsolated  Status = "LRD isolated"  // no heavier flow can lower its ν
	Exposed      Status = "exposed"       // one can
	Uncertain    Status = "uncertain"     // that depends on which of some overlapping ν is the smaller
)

// Isolated reports whether the flow surely keeps its own ν.
func (s Status) Isolated() bool { return s == FlowIsolated || s == LRDIsolated }

// Finding is the answer for one flow.
type Finding struct {
	Status Status
	// To is the heaviest of the flows that it is, or may be, exposed to; −1 if there is none, or only one that may get the spare weight.
	To int
	// LeastWeight is the weight above which it is surely LRD isolated, with the total and all other weights as they are.
	LeastWeight float64
	// Level is R(F): the rate for each unit of weight that is left once the flows no heavier than it have had theirs.
	Level float64
}

// ratio is λ/φ.
func (f Flow) ratio() float64 {
	if f.Weight == 0 {
		return math.Inf(1)
	}
	return f.Rate / f.Weight
}

// below is a < b, with a tie that rounding may have broken taken as one.
func below(a, b float64) bool { return a < b*(1-1e-12) }

func sortedBy(n int, key func(int) float64) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(key(a), key(b)), a-b) })
	return order
}

// Check returns a finding for each flow. Their rates must sum to less than the link's.
func Check(link Link, flows []Flow) []Finding {
	byRatio := sortedBy(len(flows), func(i int) float64 { return flows[i].ratio() })
	low, high := func(i int) float64 { return flows[i].NuLow }, func(i int) float64 { return flows[i].NuHigh }
	sure := levels(link, flows, byRatio, low, high)
	hoped := levels(link, flows, byRatio, high, low)
	findings := make([]Finding, len(flows))
	heavier := func(a, b int) int {
		return cmp.Or(cmp.Compare(flows[a].NuHigh, flows[b].NuHigh), cmp.Compare(flows[b].Rate, flows[a].Rate))
	}
	heaviest, byTail := -1, slices.SortedFunc(slices.Values(byRatio), heavier)
	for _, i := range byRatio {
		f, found := flows[i], &findings[i]
		*found = Finding{To: -1, Level: sure[i].level, LeastWeight: f.Rate / sure[i].level}
		if sure[i].alone {
			found.LeastWeight = 0
		}
		switch {
		case below(f.ratio(), link.Rate/link.TotalWeight):
			found.Status = FlowIsolated
		case below(f.ratio(), sure[i].level) || sure[i].alone:
			found.Status = LRDIsolated
		case below(f.ratio(), hoped[i].level) || hoped[i].alone:
			found.Status, found.To = Uncertain, heaviest
		default:
			found.Status, found.To = Exposed, heaviest
		}
		if !found.Status.Isolated() && f.Weight == 0 { // it comes after all
			if found.To = byTail[0]; found.To == i {
				found.To = byTail[1]
			}
		}
		if found.To >= 0 && flows[found.To].NuLow > f.NuHigh {
			found.To = -1
		}
		if heaviest < 0 || heavier(i, heaviest) < 0 {
			heaviest = i
		}
	}
	return findings
}

type standing struct {
	level float64
	alone bool // no other flow is as heavy
}

// levels returns R(F) for each flow, where F is drawn from the others whose offered ν is at least its own needed one.
func levels(link Link, flows []Flow, byRatio []int, offered, needed func(int) float64) []standing {
	n := len(flows)
	rank := make([]int, n)
	for place, i := range byRatio {
		rank[i] = place
	}
	byOffer, sums := sortedBy(n, offered), make(prefixSums, n+1)
	out, next := make([]standing, n), n-1
	for _, i := range slices.Backward(sortedBy(n, needed)) {
		for ; next >= 0 && offered(byOffer[next]) >= needed(i); next-- {
			sums.add(rank[byOffer[next]], flows[byOffer[next]])
		}
		counted := offered(i) >= needed(i)
		// R rises with each flow that is let in, for as long as the next one's ratio is below it.
		level := func(places int) float64 {
			sum := sums.before(places)
			if counted && rank[i] < places {
				sum.Rate, sum.Weight = sum.Rate-flows[i].Rate, sum.Weight-flows[i].Weight
			}
			return (link.Rate - sum.Rate) / max(link.TotalWeight-sum.Weight, 0)
		}
		out[i].level = level(sort.Search(n, func(place int) bool { return !below(flows[byRatio[place]].ratio(), level(place)) }))
		heaviestOther := byOffer[0]
		if heaviestOther == i && n > 1 {
			heaviestOther = byOffer[1]
		}
		out[i].alone = heaviestOther == i || offered(heaviestOther) > needed(i)
	}
	return out
}

// prefixSums is a Fenwick tree of rates and weights.
type prefixSums []struct{ Rate, Weight float64 }

func (p prefixSums) add(place int, f Flow) {
	for at := place + 1; at < len(p); at += at & -at {
		p[at].Rate, p[at].Weight = p[at].Rate+f.Rate, p[at].Weight+f.Weight
	}
}

func (p prefixSums) before(places int) (sum struct{ Rate, Weight float64 }) {
	for at := places; at > 0; at -= at & -at {
		sum.Rate, sum.Weight = sum.Rate+p[at].Rate, sum.Weight+p[at].Weight
	}
	return sum
}

// Shelter returns flows no heavier than flow i that can stand before it in a feasible order with no other, and the largest
// factor on their mean rates and its own that gives such shares. The factor is above 1 if the flow is LRD isolated by its weight.
func Shelter(link Link, flows []Flow, i int) (before []int, factor float64) {
	demand := flows[i].ratio() * link.TotalWeight
	for k, f := range flows {
		if k != i && f.Nu >= flows[i].Nu && f.ratio() < flows[i].ratio() {
			before, demand = append(before, k), demand+f.Rate-flows[i].ratio()*f.Weight
		}
	}
	if flows[i].Weight == 0 {
		return nil, 0
	}
	return before, link.Rate / demand
}
