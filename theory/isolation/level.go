package isolation

import (
	"slices"
	"sort"
)

// prospect is what a flow can count on, for one reading of the intervals of ν.
type prospect struct {
	level    float64 // R(F)
	heaviest bool    // every other flow is strictly lighter
}

func (p prospect) isolates(f Flow) bool { return p.heaviest || below(f.ratio(), p.level) }

// prospects returns each flow's prospect. It takes the flow's own ν from ownNu, and that of the others from otherNu.
//
// To follow the definition for each flow in turn would take quadratic time. Instead this goes from the lightest flow
// to the heaviest, so that the candidates for F only grow, and keeps their sums in the order of λ/φ.
func prospects(link Link, flows []Flow, byRatio []int, ownNu, otherNu func(int) float64) []prospect {
	n := len(flows)
	rank := make([]int, n) // each flow's place in byRatio
	for place, i := range byRatio {
		rank[i] = place
	}
	byOtherNu := sortedBy(n, otherNu)
	candidates := make(prefixSums, n+1)
	next := n - 1 // the place in byOtherNu of the lightest flow that is no candidate yet

	found := make([]prospect, n)
	for _, i := range slices.Backward(sortedBy(n, ownNu)) {
		for ; next >= 0 && otherNu(byOtherNu[next]) >= ownNu(i); next-- {
			k := byOtherNu[next]
			candidates.add(rank[k], flows[k])
		}
		// levelAt returns R(F), with the candidates before the given place as F. A flow is never in its own F.
		isCandidate := otherNu(i) >= ownNu(i)
		levelAt := func(place int) float64 {
			sum := candidates.before(place)
			if isCandidate && rank[i] < place {
				sum.rate -= flows[i].Rate
				sum.weight -= flows[i].Weight
			}
			return link.without(sum.rate, sum.weight).level()
		}
		// F ends at the first flow whose λ/φ is not below R. No later flow's is either, so bisection finds it.
		end := sort.Search(n, func(place int) bool { return !below(flows[byRatio[place]].ratio(), levelAt(place)) })
		heaviestOther := firstOtherThan(i, byOtherNu)
		found[i] = prospect{level: levelAt(end), heaviest: heaviestOther < 0 || otherNu(heaviestOther) > ownNu(i)}
	}
	return found
}

// total is the mean rate and the weight of some flows together.
type total struct{ rate, weight float64 }

// prefixSums is a Fenwick tree. It adds a flow at a place, or sums the flows before a place, in O(log n) time.
type prefixSums []total

func (p prefixSums) add(place int, f Flow) {
	for at := place + 1; at < len(p); at += at & -at {
		p[at].rate += f.Rate
		p[at].weight += f.Weight
	}
}

func (p prefixSums) before(place int) (sum total) {
	for at := place; at > 0; at -= at & -at {
		sum.rate += p[at].rate
		sum.weight += p[at].weight
	}
	return sum
}
