package isolation

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// Contract is a flow whose weight may be raised, or lowered as far as Floor.
type Contract struct {
	Flow
	Floor float64
}

// Assign gives the flows, from the lightest tail to the heaviest, the least weights that make them LRD isolated by
// their Nu, to three digits. It takes from the spare weight, and then from what heavier flows have above their
// floors. A flow for which that is not enough keeps its weight. The rates must sum to less than the link's.
func Assign(link Link, contracts []Contract) (weights []float64) {
	n := len(contracts)
	weights = make([]float64, n)
	spare, movable := link.TotalWeight, 0.0
	for i, c := range contracts {
		weights[i], spare, movable = c.Weight, spare-c.Weight, movable+c.Weight-c.Floor
	}
	// Among equal tails, those that need no help go first, and help the others.
	order := sortedBy(n, func(i int) float64 { return contracts[i].ratio() })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(contracts[b].Nu, contracts[a].Nu) })
	var lighter candidates
	rate, weight, donor := link.Rate, link.TotalWeight, n-1
	for place, i := range order {
		for len(lighter) > 0 && below(lighter[0].ratio(), rate/weight) {
			f := heap.Pop(&lighter).(Flow)
			rate, weight = rate-f.Rate, max(weight-f.Weight, 0)
		}
		f := contracts[i].Flow
		f.Weight, movable = weights[i], movable-(weights[i]-contracts[i].Floor)
		heaviest := place == n-1 && (n == 1 || f.Nu < contracts[order[n-2]].Nu)
		if least := f.Rate * weight / rate; !heaviest && !below(f.ratio(), rate/weight) && least+1e-9*link.TotalWeight < f.Weight+spare+movable {
			raised := min(justAbove(least), (least+f.Weight+spare+movable)/2)
			for spare -= raised - f.Weight; spare < 0 && donor > place; {
				from := order[donor]
				moved := min(-spare, weights[from]-contracts[from].Floor)
				if weights[from], spare, movable = weights[from]-moved, spare+moved, movable-moved; spare < 0 {
					donor--
				}
			}
			f.Weight, weights[i] = raised, raised
		}
		heap.Push(&lighter, f)
	}
	return weights
}

// justAbove returns the least number of three digits that is above a positive one.
func justAbove(least float64) float64 {
	if least <= 0 {
		return 0
	}
	digits := 2 - int(math.Floor(math.Log10(least)))
	if digits < 0 {
		return (math.Floor(least/math.Pow10(-digits)*(1+1e-11)) + 1) * math.Pow10(-digits)
	}
	return (math.Floor(least*math.Pow10(digits)*(1+1e-11)) + 1) / math.Pow10(digits)
}

// candidates is a heap of flows by their ratio.
type candidates []Flow

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(a, b int) bool { return c[a].ratio() < c[b].ratio() }
func (c candidates) Swap(a, b int)      { c[a], c[b] = c[b], c[a] }
func (c *candidates) Push(flow any)     { *c = append(*c, flow.(Flow)) }

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
