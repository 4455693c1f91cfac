package fit

// distanceSearch finds the Kolmogorov–Smirnov distance between a sample's tail
// and a law without looking at every value. Both tails fall, so between two
// values they can be no farther apart than the corners of the box around them;
// a box that cannot beat the largest gap so far is skipped.
type distanceSearch struct {
	sample   *Sample
	first    int                 // the tail starts at this distinct value
	survival func(i int) float64 // the law's P{X > values[i]}
	giveUpAt float64             // a distance from which the exact value is of no use
	largest  float64
	where    int
}

// look takes in the gap at the i-th distinct value, and returns the law's tail there.
func (d *distanceSearch) look(i int) float64 {
	law, atLeast := d.survival(i), d.sample.atLeast
	if gap := max(atLeast[i]/atLeast[d.first]-law, law-atLeast[i+1]/atLeast[d.first]); gap > d.largest {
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
