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

// Assign returns weights that make the flows LRD isolated, going by their Nu. It works from the lightest tail to the
// heaviest, and raises each flow that needs it to the least weight of three digits that is enough. It takes from the
// spare weight, and then from what heavier flows have above their floors. If that is not enough, the flow is not
// raised. The rates must sum to less than the link's.
func Assign(link Link, contracts []Contract) (weights []float64) {
	order := lightestFirst(contracts)
	pool := newWeightPool(link, contracts, order)
	left := link         // what the flows of F leave
	var lighter flowHeap // the flows so far that are not in F
	for place, i := range order {
		for len(lighter) > 0 && below(lighter[0].ratio(), left.level()) {
			f := heap.Pop(&lighter).(Flow)
			left = left.without(f.Rate, f.Weight)
		}
		f := contracts[i].Flow
		f.Weight = pool.reserve(i)
		heaviest := place == len(order)-1 && (place == 0 || f.Nu < contracts[order[place-1]].Nu)
		if !heaviest && !below(f.ratio(), left.level()) {
			f.Weight = pool.raise(place, f.Rate*left.TotalWeight/left.Rate) // λ/R(F)
		}
		heap.Push(&lighter, f)
	}
	return pool.weights
}

// lightestFirst orders the flows by falling ν. Among equal tails it goes by λ/φ, so that the flows that need no help
// come first, and help the others.
func lightestFirst(contracts []Contract) []int {
	order := sortedBy(len(contracts), func(i int) float64 { return contracts[i].ratio() })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(contracts[b].Nu, contracts[a].Nu) })
	return order
}

// weightPool keeps account of the link's weight while it is handed out.
type weightPool struct {
	contracts []Contract
	order     []int
	weights   []float64 // by flow
	spare     float64   // the weight that no flow has
	movable   float64   // what the flows that are still to come have above their floors
	donor     int       // the place in the order of the heaviest flow that may have some of that left
	rounding  float64   // an amount of weight too small to count on
}

func newWeightPool(link Link, contracts []Contract, order []int) *weightPool {
	p := &weightPool{
		contracts: contracts,
		order:     order,
		weights:   make([]float64, len(contracts)),
		spare:     link.TotalWeight,
		donor:     len(order) - 1,
		rounding:  1e-9 * link.TotalWeight,
	}
	for i, c := range contracts {
		p.weights[i] = c.Weight
		p.spare -= c.Weight
		p.movable = p.movable + c.Weight - c.Floor
	}
	return p
}

// reserve returns the weight that flow i has now, and keeps it from being given to others.
func (p *weightPool) reserve(i int) float64 {
	p.movable -= p.weights[i] - p.contracts[i].Floor
	return p.weights[i]
}

// raise gives the flow at a place of the order a weight above least, if there is enough. It returns the flow's weight.
func (p *weightPool) raise(place int, least float64) float64 {
	i := p.order[place]
	weight := p.weights[i]
	if !(least+p.rounding < weight+p.spare+p.movable) {
		return weight
	}
	// Rounding up to three digits takes at most half of what is there beyond the least weight.
	raised := min(justAbove(least), (least+weight+p.spare+p.movable)/2)
	p.weights[i] = raised
	p.spare -= raised - weight
	for p.spare < 0 && p.donor > place {
		from := p.order[p.donor]
		moved := min(-p.spare, p.weights[from]-p.contracts[from].Floor)
		p.weights[from] -= moved
		p.movable -= moved
		p.spare += moved
		if p.spare < 0 {
			p.donor--
		}
	}
	return raised
}

// justAbove returns the least number of three significant digits that is above a positive one.
func justAbove(least float64) float64 {
	if least <= 0 {
		return 0
	}
	// A number that rounding has left just short of three digits counts as those digits.
	nextWhole := func(x float64) float64 { return math.Floor(x*(1+1e-11)) + 1 }
	// A negative power of ten is not exact in binary, so only positive ones are used.
	decimals := 2 - int(math.Floor(math.Log10(least)))
	if decimals < 0 {
		return nextWhole(least/math.Pow10(-decimals)) * math.Pow10(-decimals)
	}
	return nextWhole(least*math.Pow10(decimals)) / math.Pow10(decimals)
}

// flowHeap has the flow with the least λ/φ on top.
type flowHeap []Flow

func (h flowHeap) Len() int           { return len(h) }
func (h flowHeap) Less(a, b int) bool { return h[a].ratio() < h[b].ratio() }
func (h flowHeap) Swap(a, b int)      { h[a], h[b] = h[b], h[a] }
func (h *flowHeap) Push(flow any)     { *h = append(*h, flow.(Flow)) }

func (h *flowHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
