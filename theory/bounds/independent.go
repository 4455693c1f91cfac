package bounds

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Inflated returns the sum for PGPS as Theorems 6.1 and 6.2 state it, with each C times exp(η·L^ν).
// It is a little looser than [Sum.Packetised], and holds above one packet.
func (s Sum) Inflated(largestPacket float64) Sum {
	if len(s.Terms) == 0 {
		return s.Packetised(largestPacket)
	}
	s.Terms, s.from = slices.Clone(s.Terms), s.Constant+largestPacket
	for i, t := range s.Terms {
		s.Terms[i].C = min(t.C*math.Exp(t.Eta*math.Pow(largestPacket, t.Nu)), 1e300)
	}
	return s
}

// Independent returns the bound of Theorems 3.3 and 4.2, cut off at 1. It needs independent
// terms, of which one has both the least η and the least ν.
func (s Sum) Independent() (theory.Tail, error) {
	terms := slices.Clone(s.Terms)
	if len(terms) > 0 {
		last := slices.IndexFunc(terms, func(t tail.WB) bool {
			return !slices.ContainsFunc(terms, func(other tail.WB) bool { return other.Eta < t.Eta || other.Nu < t.Nu })
		})
		if last < 0 {
			return nil, theory.Unmet("no one of the flows in the sum has both the least η and the least ν")
		}
		terms = append(slices.Delete(terms, last, last+1), s.Terms[last])
	}
	return func(q float64) float64 {
		return s.bound(q, func(_ []tail.WB, q float64) float64 {
			if q <= 2 {
				return 1
			}
			eta, nu := terms[len(terms)-1].Eta, terms[len(terms)-1].Nu
			exponent := eta * math.Pow(q, nu)
			logs, logProduct := make([]float64, len(terms)), 0.0
			for j, t := range terms {
				logs[j] = math.Log(t.C) + logProduct
				logProduct += math.Log1p(min(t.C*(nu*eta*math.Expm1(min(eta, 600))+exponent), 1e300))
			}
			return math.Exp(floats.LogSumExp(logs) - exponent)
		})
	}, nil
}

// Convolution returns the tail of the sum of independent variables that each have the tail of a
// term, cut off at 1. It rounds every variable up to a grid. The function is not safe for concurrent use.
func (s Sum) Convolution() theory.Tail {
	var g grid
	return func(q float64) float64 {
		return s.bound(q, func(terms []tail.WB, q float64) float64 {
			if len(terms) == 1 || q == 0 {
				return split(terms, q)
			}
			// One grid serves a doubling of q.
			if top := math.Exp2(math.Ceil(math.Log2(q))); top != g.top {
				g = convolve(terms, top)
			}
			return min(g.above(int(q/g.top*float64(len(g.tail)-1))), split(terms, q))
		})
	}
}

// grid holds a sum's tail at even steps up to top, as that of all terms but the last, and the last one's.
type grid struct {
	top            float64
	tail           []float64
	last, backward []float64 // its tail, and its masses from top down
}

func convolve(terms []tail.WB, top float64) grid {
	cells := 256
	if len(terms) <= 4 {
		cells = 1024
	}
	g := grid{top: top}
	for j, t := range terms {
		if j > 1 {
			next := make([]float64, cells+1)
			for k := range next {
				next[k] = g.above(k)
			}
			g.tail = next
		} else {
			g.tail = g.last
		}
		g.last, g.backward = make([]float64, cells+1), make([]float64, cells+1)
		before := 1.0
		for k := range g.last {
			g.last[k] = min(t.At(top*float64(k)/float64(cells)), before)
			g.backward[cells-k], before = before-g.last[k], g.last[k]
		}
	}
	return g
}

// above returns the chance that the sum is above k steps. It adds only positive terms, so a small tail keeps its digits.
func (g grid) above(k int) float64 {
	return g.last[k] + floats.Dot(g.tail[:k+1], g.backward[len(g.backward)-1-k:])
}
