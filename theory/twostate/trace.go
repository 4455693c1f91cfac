package twostate

import (
	"maps"
	"slices"
)

// excesses are the rates above the service rate that are tried, as parts of it.
var excesses = [...]float64{1. / 64, 1. / 16, 1. / 4, 1, 4, 16}

// Runs finds the lower bound of Theorem 1 straight from a trace, given in bins of one width. It
// keeps how long the input stayed above the service rate, by each of several margins.
type Runs struct {
	width, service float64 // of a bin: its seconds, and the bytes served in it
	current        [len(excesses)]int64
	counts         [len(excesses)]map[int64]float64 // of runs, by their length in bins
}

// NewRuns returns a tally for a service rate, and bins of the given seconds.
func NewRuns(rate, width float64) *Runs {
	r := &Runs{width: width, service: rate * width}
	for i := range r.counts {
		r.counts[i] = make(map[int64]float64)
	}
	return r
}

// Add takes the next bins, in each of which the given bytes arrive. End with an empty one.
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

// SecondsAbove returns a time for which the backlog of the packets themselves was surely above x.
func (r *Runs) SecondsAbove(x float64) (best float64) {
	for i, excess := range excesses {
		var bins float64
		for _, length := range slices.Sorted(maps.Keys(r.counts[i])) {
			bins += r.counts[i][length] * max(float64(length)-(x+r.service)/(excess*r.service), 0)
		}
		best = max(best, bins*r.width)
	}
	return best
}
