// Package demand has the few rules on flows' rates that several steps of a replay must agree on.
package demand

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// fullLoad is a load of 1, less what adding up the flows' rates may lose to rounding.
const fullLoad = 1 - 1e-12

// Overloads reports whether a link cannot keep up with a load.
func Overloads(load float64) bool { return load >= fullLoad }

// Stable reports whether a load is known and below 1. A load of 0 stands for an unknown one.
func Stable(load float64) bool { return load > 0 && !Overloads(load) }

// WholeBits rounds a rate in bytes a second to whole bits, and to at least one, so that it reads well in a scenario.
func WholeBits(rate float64) traces.Rate { return traces.Rate(max(math.Round(rate*8), 1) / 8) }

// Largest returns the numbers of the n largest among some flows, the largest first.
// Flows go by their mean rates, then by their bytes, and then by their numbers.
func Largest(n, flows int, size func(flow int) (meanRate traces.Rate, bytes int64)) []int {
	if n <= 0 {
		return []int{}
	}
	// Sorting a million flows would be slow, so the candidates are cut back to n whenever there are twice as many.
	var best []candidate
	var cutBack bool
	for flow := range flows {
		c := candidate{flow: flow}
		c.rate, c.bytes = size(flow)
		if cutBack && largerFirst(c, best[n-1]) > 0 {
			continue
		}
		best = append(best, c)
		if len(best)/2 >= n {
			best = first(n, best)
			cutBack = true
		}
	}
	best = first(n, best)
	numbers := make([]int, len(best))
	for i, c := range best {
		numbers[i] = c.flow
	}
	return numbers
}

type candidate struct {
	rate  traces.Rate
	bytes int64
	flow  int
}

func largerFirst(a, b candidate) int {
	return cmp.Or(cmp.Compare(b.rate, a.rate), cmp.Compare(b.bytes, a.bytes), cmp.Compare(a.flow, b.flow))
}

func first(n int, candidates []candidate) []candidate {
	slices.SortFunc(candidates, largerFirst)
	return candidates[:min(n, len(candidates))]
}
