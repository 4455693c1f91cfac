package fit

import "math"

// Distance is the Kolmogorov–Smirnov distance between some values and the law fitted to them. That is the largest
// difference, at any x, between the fraction of the values above x and the law's P{X > x}.
type Distance struct {
	Value float64
	N     int // the number of values
}

// kolmogorov95 is the 95th percentile of √N times the distance, for values that do come from the law.
const kolmogorov95 = 1.358

// Rejected reports whether the law is too far from the values to have produced them, at the 5% level. The test is
// lenient, because the law was fitted to these same values: a rejection is firm, and a pass proves little.
func (d Distance) Rejected() bool { return d.Value*math.Sqrt(float64(d.N)) > kolmogorov95 }

// distanceSearch finds the Kolmogorov–Smirnov distance between a sample's tail and a law, without looking at every
// value. Both tails fall, so their values at the two ends of a range limit how far apart they can be inside it.
// The search halves the range again and again, and skips any part that cannot beat the largest gap so far.
type distanceSearch struct {
	sample   *Sample
	first    int                 // the index of the distinct value at which the tail starts
	survival func(i int) float64 // the law's P{X > values[i]}
	mass     func(i int) float64 // the law's P{X = values[i]}; nil for a continuous law
	// The sample's tail steps down at each value, and the usual distance takes both sides of the step. With byRank,
	// a continuous law is compared only with each value's rank, the fraction of the values sorted before it. The
	// result is less by at most 1/n. That is how Clauset, Shalizi and Newman choose a minimum.
	byRank bool
	// giveUpAt ends the search early, for a caller that has no use for a distance of this size or more.
	giveUpAt float64

	largest   float64 // the largest gap so far
	largestAt int     // the index of the distinct value that has it
}

// distanceTo returns the distance between the whole sample and a continuous law, given its P{X > values[i]}.
func (s *Sample) distanceTo(survival func(i int) float64) Distance {
	search := distanceSearch{sample: s, survival: survival, giveUpAt: math.Inf(1)}
	return Distance{Value: search.run(), N: s.Len()}
}

// restart prepares a search of the tail that starts at the given distinct value.
func (d *distanceSearch) restart(first int, giveUpAt float64) {
	d.first = first
	d.giveUpAt = giveUpAt
	d.largest, d.largestAt = 0, 0
}

// run returns the distance, or any gap of at least giveUpAt.
func (d *distanceSearch) run() float64 {
	last := len(d.sample.values) - 1
	d.searchBetween(d.first, last, d.visit(d.first), d.visit(last))
	return d.largest
}

// visit measures the gap at the i-th distinct value, and returns the law's tail there.
func (d *distanceSearch) visit(i int) float64 {
	law := d.survival(i)
	atLeast := d.sample.atLeast
	n := atLeast[d.first]
	beforeStep := atLeast[i]/n - law
	afterStep := law - atLeast[i+1]/n
	if d.mass != nil { // a discrete law steps down here too
		beforeStep = math.Abs(beforeStep - d.mass(i))
		afterStep = math.Abs(afterStep)
	} else if d.byRank {
		afterStep -= 1 / n
	}
	if gap := max(beforeStep, afterStep); gap > d.largest {
		d.largest, d.largestAt = gap, i
	}
	return law
}

// searchBetween covers the values between two that have been visited, given the law's tail at those two.
func (d *distanceSearch) searchBetween(low, high int, lawLow, lawHigh float64) {
	if high-low < 2 || d.largest >= d.giveUpAt {
		return
	}
	atLeast := d.sample.atLeast
	n := atLeast[d.first]
	largestPossible := max(atLeast[low+1]/n-lawHigh, lawLow-atLeast[high]/n)
	if largestPossible <= d.largest {
		return
	}
	middle := (low + high) / 2
	lawMiddle := d.visit(middle)
	d.searchBetween(low, middle, lawLow, lawMiddle)
	d.searchBetween(middle, high, lawMiddle, lawHigh)
}
