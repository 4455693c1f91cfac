package tail

import "sort"

// Point is one level of a measured tail.
type Point struct {
	Level float64 // bytes for a backlog, seconds for a delay
	CCDF  float64 // fraction of time, or of packets, above Level
	// Excursions counts the busy periods that got above Level: the evidence behind CCDF.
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

// Distribution describes a backlog in bytes or a delay in seconds.
type Distribution struct {
	Mean, Max float64
	Tail      Curve // nil unless the flow was tracked
}

// Quantile estimates the value that is exceeded a fraction 1−p of the time, or
// by that fraction of packets. It interpolates between the two levels that
// enclose the true value, which are 9% apart. It reports false without a tail.
func (d Distribution) Quantile(p float64) (float64, bool) {
	if len(d.Tail) == 0 {
		return 0, false
	}
	i := sort.Search(len(d.Tail)-1, func(i int) bool { return d.Tail[i].CCDF <= 1-p })
	if i == 0 {
		return d.Tail[0].Level, true
	}
	below, above := d.Tail[i-1], d.Tail[i]
	part := (below.CCDF - (1 - p)) / (below.CCDF - above.CCDF)
	between := below.Level + part*(min(above.Level, d.Max)-below.Level)
	// The mean and the maximum set a floor, which is exact where all values are the same.
	return max(between, min((d.Mean-(1-p)*d.Max)/p, d.Max)), true
}
