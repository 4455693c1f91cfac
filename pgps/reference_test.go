package pgps_test

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// This file is a slow GPS and PGPS in exact fractions, written from their
// definitions. It knows no virtual time and shares no code with the engines.

type rat = *big.Rat

func whole(n int64) rat   { return big.NewRat(n, 1) }
func plus(a, b rat) rat   { return new(big.Rat).Add(a, b) }
func minus(a, b rat) rat  { return new(big.Rat).Sub(a, b) }
func times(a, b rat) rat  { return new(big.Rat).Mul(a, b) }
func over(a, b rat) rat   { return new(big.Rat).Quo(a, b) }
func less(a, b rat) bool  { return a.Cmp(b) < 0 }
func float(a rat) float64 { f, _ := a.Float64(); return f }

// setup is a link and its packets.
type setup struct {
	rate    int64 // bytes per second
	weights []rat
	packets []traces.Packet
	// factors, unless nil, multiply the rate in turn, for a second each from the first arrival on.
	factors []int64
}

func (s setup) arrival(i int) rat { return big.NewRat(int64(s.packets[i].Time), 1e9) }

// factorAt returns the rate's factor, and until when it holds.
func (s setup) factorAt(now rat) (int64, rat) {
	if s.factors == nil {
		return 1, nil
	}
	since := minus(now, s.arrival(0))
	seconds := new(big.Int).Div(since.Num(), since.Denom()).Int64()
	return s.factors[seconds%int64(len(s.factors))], plus(s.arrival(0), whole(seconds+1))
}

// stretch is a time in which each flow's backlog falls at a constant rate.
type stretch struct {
	start, end rat
	from, to   []rat // by flow
}

// history is what happened in one system.
type history struct {
	leaves    []rat // by packet
	stretches []stretch
}

// window returns the seconds from the first arrival until the last departure.
func (h history) window() float64 {
	return float(minus(h.stretches[len(h.stretches)-1].end, h.stretches[0].start))
}

// server says how fast each waiting packet is served, given those that have arrived and not left.
type server func(waiting []int) map[int]rat

// simulate goes from event to event, tracking the unsent bytes of every packet.
func (s setup) simulate(serve server) history {
	h := history{leaves: make([]rat, len(s.packets))}
	unsent := make([]rat, len(s.packets))
	var waiting []int
	backlogs := func() []rat {
		sums := slices.Repeat([]rat{whole(0)}, len(s.weights))
		for _, i := range waiting {
			sums[s.packets[i].Flow] = plus(sums[s.packets[i].Flow], unsent[i])
		}
		return sums
	}
	now, next := s.arrival(0), 0
	for next < len(s.packets) || len(waiting) > 0 {
		for ; next < len(s.packets) && s.arrival(next).Cmp(now) == 0; next++ {
			unsent[next] = whole(int64(s.packets[next].Bytes))
			waiting = append(waiting, next)
		}
		factor, until := s.factorAt(now)
		if next < len(s.packets) && (until == nil || less(s.arrival(next), until)) {
			until = s.arrival(next)
		}
		var speeds map[int]rat
		if factor > 0 {
			speeds = serve(waiting)
		}
		for i, speed := range speeds {
			speed = times(speed, whole(factor))
			speeds[i] = speed
			if done := plus(now, over(unsent[i], speed)); until == nil || less(done, until) {
				until = done
			}
		}
		from := backlogs()
		for i, speed := range speeds {
			unsent[i] = minus(unsent[i], times(speed, minus(until, now)))
			if unsent[i].Sign() == 0 {
				h.leaves[i] = until
			}
		}
		h.stretches = append(h.stretches, stretch{now, until, from, backlogs()})
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return h.leaves[i] != nil })
		now = until
	}
	return h
}

// gps serves the oldest packet of every flow, in proportion to the weights.
func (s setup) gps() history {
	return s.simulate(func(waiting []int) map[int]rat {
		heads, sum := make(map[int32]int), whole(0)
		for _, i := range waiting {
			if _, seen := heads[s.packets[i].Flow]; !seen {
				heads[s.packets[i].Flow] = i
				sum = plus(sum, s.weights[s.packets[i].Flow])
			}
		}
		speeds := make(map[int]rat)
		for flow, i := range heads {
			if sum.Sign() == 0 {
				speeds[i] = big.NewRat(s.rate, int64(len(heads)))
			} else if s.weights[flow].Sign() > 0 {
				speeds[i] = over(times(whole(s.rate), s.weights[flow]), sum)
			}
		}
		return speeds
	})
}

// pgps sends, whole, the waiting packet that GPS finishes first; on a tie, the first to arrive.
func (s setup) pgps(gps history) history {
	sending := -1
	return s.simulate(func(waiting []int) map[int]rat {
		if len(waiting) == 0 {
			return nil
		}
		if !slices.Contains(waiting, sending) {
			sending = slices.MinFunc(waiting, func(a, b int) int {
				bestEffortLast := s.weights[s.packets[b].Flow].Sign() - s.weights[s.packets[a].Flow].Sign()
				return cmp.Or(bestEffortLast, gps.leaves[a].Cmp(gps.leaves[b]))
			})
		}
		return map[int]rat{sending: whole(s.rate)}
	})
}

// allFlows stands for the sum over the flows.
const allFlows = -1

func pick(backlogs []rat, flow int) rat {
	if flow != allFlows {
		return backlogs[flow]
	}
	sum := whole(0)
	for _, backlog := range backlogs {
		sum = plus(sum, backlog)
	}
	return sum
}

// backlog returns a flow's backlog at t, with the arrivals at t.
func (h history) backlog(flow int, t rat) rat {
	for _, s := range h.stretches {
		if !less(t, s.start) && less(t, s.end) {
			from, to := pick(s.from, flow), pick(s.to, flow)
			return plus(from, times(minus(to, from), over(minus(t, s.start), minus(s.end, s.start))))
		}
	}
	return whole(0)
}

// piece is a stretch of one flow, rounded once.
type piece struct {
	end               rat
	from, to, seconds float64
}

// busyPeriods returns a flow's pieces, grouped by busy period.
func (h history) busyPeriods(flow int) (periods [][]piece) {
	var current []piece
	for _, s := range h.stretches {
		from, to := pick(s.from, flow), pick(s.to, flow)
		if from.Sign() == 0 {
			continue
		}
		current = append(current, piece{s.end, float(from), float(to), float(minus(s.end, s.start))})
		if to.Sign() == 0 {
			periods = append(periods, current)
			current = nil
		}
	}
	return periods
}

func (p piece) secondsAbove(level float64) float64 {
	switch {
	case p.from <= level:
		return 0
	case p.to >= level:
		return p.seconds
	}
	return p.seconds * (p.from - level) / (p.from - p.to)
}
