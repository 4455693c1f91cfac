package tail

import "sort"

// Point is one level of a measured tail.
type Point struct {
	Level float64 // bytes for a backlog, seconds for a delay
	CCDF  float64 // fraction of time, or of packets, above Level
	// Excursions counts the busy periods that got above Level. The fewer they are, the less certain CCDF is.
	Excursions int64
}

// Curve is a measured tail in rising order of level. It ends at the first level never exceeded.
type Curve []Point

// Above returns the fraction of time, or of packets, above x: P{X > x}.
//
// The answer is exact where x is one of the curve's levels. Between two levels it is that of the lower one, so it
// errs upward. Below the first level it is 1.
func (c Curve) Above(x float64) float64 {
	next := sort.Search(len(c), func(i int) bool { return c[i].Level > x })
	if next == 0 {
		return 1
	}
	return c[next-1].CCDF
}

// AtMost returns the fraction above x, not the fraction at or below it.
//
// Deprecated: The name suggests the opposite of the answer. Use [Curve.Above], which gives the same number.
func (c Curve) AtMost(x float64) float64 { return c.Above(x) }

// Block is a backlog's tail over a stretch of time that holds whole busy periods.
type Block struct {
	Seconds float64
	Tail    Curve
}
