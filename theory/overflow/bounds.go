package overflow

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/twostate"
)

// maxLowerSets is how many sets of sources [Lower] tries. Any set gives a true bound.
const maxLowerSets = 32

// Lower returns a lower bound on the backlog's tail. It holds at every level below the buffer's size, whatever else
// shares the link. If the peak rates of a set of sources exceed the link by e, the backlog is above x at least while
// all of them have been active for the time x/e:
//
//	P{backlog > x} ≥ Π p·P{τʳ > x/e}, over the sources of the set.
//
// That is Theorem 3 of Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks", and the
// lower half of Lemma 1 in "Capacity Regions for Network Multiplexers with Heavy-Tailed Fluid On-Off Sources".
func Lower(classes []Class, rate float64) (theory.Tail, error) {
	if totalPeak(classes) <= rate {
		return nil, theory.Unmet("the on/off sources' peak rates together are not above the service rate")
	}
	return func(x float64) float64 { return math.Exp(logLower(classes, rate, x)) }, nil
}

// logLower returns the logarithm of the best bound at x. It puts first the classes that are likeliest to stay active,
// for the rate that they bring. Each set that it tries has some sources of one class, and all of the classes before.
func logLower(classes []Class, rate, x float64) float64 {
	logChance := func(c Class, excess float64) float64 { return math.Log(c.Activity() * c.Active.Residual(x/excess)) }
	order := slices.SortedFunc(slices.Values(classes), func(a, b Class) int {
		return cmp.Compare(logChance(b, b.Peak)/b.Peak, logChance(a, a.Peak)/a.Peak)
	})
	best := math.Inf(-1)
	tried := 0
	excessBefore := -rate // with all sources of the classes before this one
	for k, c := range order {
		fewest := max(int(min(-excessBefore/c.Peak, float64(c.Count)))+1, 1) // that exceed the link
		for m := fewest; m <= c.Count && tried < maxLowerSets; m++ {
			tried++
			excess := excessBefore + float64(m)*c.Peak
			logBound := float64(m) * logChance(c, excess)
			for _, whole := range order[:k] {
				logBound += float64(whole.Count) * logChance(whole, excess)
			}
			if logBound > best {
				best = logBound
			}
		}
		excessBefore += float64(c.Count) * c.Peak
	}
	return best
}

// Upper returns an upper bound on the backlog's tail, for a link on which every source must be active to build up a
// queue. It is the product of each source's own tail, at the rate that the others leave when they are all active.
// That is the upper half of the Lemma 1 that [Lower] cites.
func Upper(classes []Class, rate float64) (theory.Tail, error) {
	excess := -rate
	for _, c := range classes {
		excess += float64(c.Count) * c.Peak
	}
	var tails []theory.Tail
	for _, c := range classes {
		if !(excess > 0 && excess < jump(c.Source)) {
			return nil, theory.Unmet("it is not so that all sources must be active to overflow")
		}
		own, err := twostate.Of(c.Source, c.Peak-excess).Exact()
		if err != nil {
			return nil, err
		}
		tails = append(tails, own)
	}
	return func(x float64) float64 {
		product := 1.0
		for k, own := range tails {
			product *= math.Pow(own(x), float64(classes[k].Count))
		}
		return product
	}, nil
}
