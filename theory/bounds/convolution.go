package bounds

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Convolution returns the tail of a sum of independent variables, each of which has a term's bound as its tail.
// It rounds every variable up to a grid, so the result stays an upper bound, and it is never above [Sum.Split].
// The function keeps its grids, and is not safe for concurrent use.
func (s Sum) Convolution() theory.Tail {
	grids := make(map[float64]grid)
	onTerms := func(terms []tail.WB, q float64) float64 {
		if len(terms) == 1 || q == 0 {
			return split(terms, q)
		}
		// One grid serves all q between two powers of 2.
		top := math.Exp2(math.Ceil(math.Log2(q)))
		g, known := grids[top]
		if !known {
			g = convolve(terms, top)
			grids[top] = g
		}
		return min(g.above(int(q/g.top*float64(g.steps))), split(terms, q))
	}
	return func(q float64) float64 { return s.bound(q, onTerms) }
}

// grid describes a sum X + Y at even steps from 0 to top. Y is the last term, and X the sum of all the others.
// Their convolution is left to [grid.above], since only a few of its points are ever asked for.
type grid struct {
	top          float64
	steps        int
	tailX, tailY []float64 // by step
	massY        []float64 // from top down, so that a point of the convolution is a dot product
}

// convolve takes at least two terms.
func convolve(terms []tail.WB, top float64) grid {
	// Each further term takes time in the square of the steps, so many terms get a coarser grid.
	g := grid{top: top, steps: 256}
	if len(terms) <= 4 {
		g.steps = 1024
	}
	g.tailX, _ = g.discretise(terms[0])
	g.tailY, g.massY = g.discretise(terms[1])
	for _, t := range terms[2:] {
		sum := make([]float64, g.steps+1)
		for k := range sum {
			sum[k] = g.above(k)
		}
		g.tailX = sum
		g.tailY, g.massY = g.discretise(t)
	}
	return g
}

// discretise returns the tail of a term that is rounded up to the grid, and its masses from top down.
func (g grid) discretise(t tail.WB) (above, mass []float64) {
	above = make([]float64, g.steps+1)
	mass = make([]float64, g.steps+1)
	previous := 1.0
	for k := range above {
		above[k] = min(t.At(g.top*float64(k)/float64(g.steps)), previous)
		mass[g.steps-k] = previous - above[k]
		previous = above[k]
	}
	return above, mass
}

// above returns, in steps,
//
//	P{X + Y > k} = P{Y > k} + Σ P{X > j}·P{Y = k − j}, over j = 0 … k.
//
// It adds only positive terms, so a small tail keeps its digits.
func (g grid) above(k int) float64 {
	return g.tailY[k] + floats.Dot(g.tailX[:k+1], g.massY[g.steps-k:])
}
