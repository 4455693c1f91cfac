package twostate

import (
	"maps"
	"slices"
)

// excesses are the rates of filling that are tried, as multiples of the service rate.
var excesses = [...]float64{1. / 64, 1. / 16, 1. / 4, 1, 4, 16}

// Runs finds the lower bound of Theorem 1 straight from a trace that is given in bins of one width. A run is a
// stretch of bins in each of which the input exceeds the service rate by some excess. The queue then fills at least
// that fast, so it is above any given level for all but the start of a long run.
type Runs struct {
	width   float64 // of a bin, in seconds
	service float64 // the bytes served in a bin

	// These are kept for each of the excesses.
	current [len(excesses)]int64             // the bins of the run that is going on
	counts  [len(excesses)]map[int64]float64 // how many runs have ended, by their length in bins
}

// NewRuns returns an empty tally for a service rate, and for bins of the given seconds.
func NewRuns(rate, width float64) *Runs {
	r := &Runs{width: width, service: rate * width}
	for i := range r.counts {
		r.counts[i] = make(map[int64]float64)
	}
	return r
}

// Add takes the next bins, in each of which the given bytes arrive. A run counts only once it has ended, so the last
// bin should be an empty one.
func (r *Runs) Add(bytes float64, bins int64) {
	for i, excess := range excesses {
		if bytes >= r.service*(1+excess) {
			r.current[i] += bins
		} else if r.current[i] > 0 {
			r.counts[i][r.current[i]]++
			r.current[i] = 0
		}
	}
}

// SecondsAbove returns a time for which the backlog was surely above x, by the excess that gives the longest.
//
// The theorem is about fluid that arrives evenly within each bin. The packets' own backlog can be less than that
// fluid's by one bin's service, so the fluid has to reach a level that is higher by so much.
func (r *Runs) SecondsAbove(x float64) (best float64) {
	for i, excess := range excesses {
		binsToFill := (x + r.service) / (excess * r.service)
		var binsAbove float64
		// A fixed order makes the sum round the same way every time.
		for _, length := range slices.Sorted(maps.Keys(r.counts[i])) {
			binsAbove += r.counts[i][length] * max(float64(length)-binsToFill, 0)
		}
		best = max(best, binsAbove*r.width)
	}
	return best
}
