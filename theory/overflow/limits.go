package overflow

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/twostate"
)

// Lower returns a lower bound on the backlog's tail, at every level below the buffer's size, whatever else shares the link: the
// chance that enough sources to exceed it have all been active for long enough. That is Theorem 3 of Choudhury and Whitt, and half
// of Lemma 1 of the first paper. It tries the sets that take the likeliest sources first.
func Lower(classes []Class, rate float64) (theory.Tail, error) {
	var peak float64
	for _, c := range classes {
		peak += float64(c.Count) * c.Peak
	}
	if peak <= rate {
		return nil, theory.Unmet("the on/off sources' peak rates together are not above the service rate")
	}
	return func(x float64) float64 {
		logChance := func(c Class, excess float64) float64 { return math.Log(c.Activity() * c.Active.Residual(x/excess)) }
		order := slices.SortedFunc(slices.Values(classes), func(a, b Class) int {
			return cmp.Compare(logChance(b, b.Peak)/b.Peak, logChance(a, a.Peak)/a.Peak)
		})
		best, excess, tried := math.Inf(-1), -rate, 0
		for k, c := range order {
			for m := max(int(min(-excess/c.Peak, float64(c.Count)))+1, 1); m <= c.Count && tried < 32; m, tried = m+1, tried+1 {
				with := excess + float64(m)*c.Peak
				sum := float64(m) * logChance(c, with)
				for _, whole := range order[:k] {
					sum += float64(whole.Count) * logChance(whole, with)
				}
				if sum > best {
					best = sum
				}
			}
			excess += float64(c.Count) * c.Peak
		}
		return math.Exp(best)
	}, nil
}

// Upper returns an upper bound on the backlog's tail where every source must be active to build a queue: the other half of
// Lemma 1. It is the product of each source's own tail, at the rate that the others leave at their peaks.
func Upper(classes []Class, rate float64) (theory.Tail, error) {
	excess := -rate
	for _, c := range classes {
		excess += float64(c.Count) * c.Peak
	}
	var tails []theory.Tail
	for _, c := range classes {
		if !(excess > 0 && excess < c.Peak-c.Mean()) {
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
