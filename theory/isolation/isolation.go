package isolation

import (
	"cmp"
	"slices"
)

// Status says what other flows can do to a flow's queue.
type Status string

// The statuses.
const (
	FlowIsolated Status = "flow isolated" // its guaranteed rate is above its mean
	LRDIsolated  Status = "LRD isolated"  // no heavier flow can lower its ν
	Exposed      Status = "exposed"       // a heavier flow can lower its ν
	Uncertain    Status = "uncertain"     // the answer depends on the order of some ν whose intervals overlap
)

// Isolated reports whether the flow surely keeps its own ν.
func (s Status) Isolated() bool { return s == FlowIsolated || s == LRDIsolated }

// Finding is the answer for one flow.
type Finding struct {
	Status Status
	// To is the heaviest of the flows to which this one is, or may be, exposed. It is −1 if there is none, or if the
	// only danger is a flow that may get the spare weight.
	To int
	// LeastWeight is the weight above which the flow is surely LRD isolated, with the total weight and all other
	// flows' weights as they are.
	LeastWeight float64
	// Level is R(F), the rate for each unit of weight that the flows no heavier than this one leave.
	Level float64
}

// Check returns a finding for each flow. Their rates must sum to less than the link's.
func Check(link Link, flows []Flow) []Finding {
	byRatio := sortedBy(len(flows), func(i int) float64 { return flows[i].ratio() })
	// At worst, a flow is as light as its interval allows, and all others are as heavy. At best it is the reverse.
	low := func(i int) float64 { return flows[i].NuLow }
	high := func(i int) float64 { return flows[i].NuHigh }
	worst := prospects(link, flows, byRatio, high, low)
	best := prospects(link, flows, byRatio, low, high)

	findings := make([]Finding, len(flows))
	for i, f := range flows {
		findings[i] = Finding{Status: status(link, f, worst[i], best[i]), To: -1, Level: worst[i].level}
		if !worst[i].heaviest {
			findings[i].LeastWeight = f.Rate / worst[i].level
		}
	}
	findExposures(findings, flows, byRatio)
	return findings
}

func status(link Link, f Flow, worst, best prospect) Status {
	switch {
	case below(f.ratio(), link.level()):
		return FlowIsolated
	case worst.isolates(f):
		return LRDIsolated
	case best.isolates(f):
		return Uncertain
	}
	return Exposed
}

// findExposures fills in [Finding.To]. A flow depends on the flows that come before it in the order of λ/φ.
func findExposures(findings []Finding, flows []Flow, byRatio []int) {
	heavierFirst := func(a, b int) int {
		return cmp.Or(cmp.Compare(flows[a].NuHigh, flows[b].NuHigh), cmp.Compare(flows[b].Rate, flows[a].Rate))
	}
	byTail := slices.SortedFunc(slices.Values(byRatio), heavierFirst)
	heaviestSoFar := -1
	for _, i := range byRatio {
		if !findings[i].Status.Isolated() {
			to := heaviestSoFar
			if flows[i].Weight == 0 { // such a flow comes after all others
				to = firstOtherThan(i, byTail)
			}
			if to >= 0 && flows[to].NuLow > flows[i].NuHigh { // a lighter flow does no harm
				to = -1
			}
			findings[i].To = to
		}
		if heaviestSoFar < 0 || heavierFirst(i, heaviestSoFar) < 0 {
			heaviestSoFar = i
		}
	}
}

// firstOtherThan returns the first flow of the order that is not i, or −1.
func firstOtherThan(i int, order []int) int {
	for _, k := range order {
		if k != i {
			return k
		}
	}
	return -1
}

// Shelter is [Headroom].
//
// Deprecated: The name says little. Use [Headroom].
func Shelter(link Link, flows []Flow, i int) (before []int, factor float64) {
	return Headroom(link, flows, i)
}

// Headroom finds shares under which flow i has no heavier flow among its predecessors in a feasible order. It returns
// those predecessors, which are the flows no heavier than i that have a smaller λ/φ. Their shares and i's own are the
// mean rates times the factor, which is the largest that keeps i's share feasible:
//
//	factor = c / (Σ λ of the predecessors + λᵢ/φᵢ · Σ φ of all the rest).
//
// The factor is above 1 if the flow's weight makes it LRD isolated.
func Headroom(link Link, flows []Flow, i int) (before []int, factor float64) {
	own := flows[i]
	if own.Weight == 0 {
		return nil, 0
	}
	demand := own.ratio() * link.TotalWeight
	for k, f := range flows {
		if k != i && f.Nu >= own.Nu && f.ratio() < own.ratio() {
			before = append(before, k)
			demand = demand + f.Rate - own.ratio()*f.Weight
		}
	}
	return before, link.Rate / demand
}
