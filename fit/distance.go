package fit

import "math"

// distanceSearch finds the Kolmogorov–Smirnov distance between a sample's tail
// and a law without looking at every value. Both tails fall, so between two
// values they can be no farther apart than the corners of the box around them;
// a box that cannot beat the largest gap so far is skipped.
type distanceSearch struct {
	sample   *Sample
	first    int                 // the tail starts at this distinct value
	survival func(i int) float64 // the law's P{X > values[i]}
	mass     func(i int) float64 // its P{X = values[i]}; nil for a continuous law
	// byRank compares the law at each value with the share of values ranked before it, and not also with the
	// share up to it. That is less by at most 1/n, and is how Clauset, Shalizi and Newman choose a minimum.
	byRank   bool
	giveUpAt float64 // a distance from which the exact value is of no use
	largest  float64
	where    int
}

func (d *distanceSearch) restart(first int, giveUpAt float64) {
	d.first, d.giveUpAt, d.largest, d.where = first, giveUpAt, 0, 0
}

// look takes in the gap at the i-th distinct value, and returns the law's tail there.
func (d *distanceSearch) look(i int) float64 {
	law, atLeast := d.survival(i), d.sample.atLeast
	before, after := atLeast[i]/atLeast[d.first]-law, law-atLeast[i+1]/atLeast[d.first]
	if d.mass != nil {
		before, after = math.Abs(before-d.mass(i)), math.Abs(after)
	} else if d.byRank {
		after -= 1 / atLeast[d.first]
	}
	if gap := max(before, after); gap > d.largest {
		d.largest, d.where = gap, i
	}
	return law
}

func (d *distanceSearch) run() float64 {
	last := len(d.sample.values) - 1
	d.between(d.first, last, d.look(d.first), d.look(last))
	return d.largest
}

func (d *distanceSearch) between(low, high int, lawLow, lawHigh float64) {
	if high-low < 2 || d.largest >= d.giveUpAt {
		return
	}
	atLeast := d.sample.atLeast
	if n := atLeast[d.first]; max(atLeast[low+1]/n-lawHigh, lawLow-atLeast[high]/n) <= d.largest {
		return
	}
	middle := (low + high) / 2
	law := d.look(middle)
	d.between(low, middle, lawLow, law)
	d.between(middle, high, law, lawHigh)
}
