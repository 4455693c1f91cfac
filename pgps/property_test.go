package pgps_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/traces"
)

// families are kinds of random setup, each hard in its own way.
var families = map[string]func(*rand.Rand) setup{
	// Small whole numbers make ties, in tags and in times, very common.
	"ties": func(rng *rand.Rand) setup {
		return draw(rng, 64, func() rat { return big.NewRat(1+rng.Int64N(6), 10) },
			func() (int64, int32) { return rng.Int64N(5) * 1e9, 64 * (1 + rng.Int32N(3)) })
	},
	"irregular": func(rng *rand.Rand) setup {
		return draw(rng, 125_000, func() rat { return big.NewRat(1+rng.Int64N(99), 7) },
			func() (int64, int32) { return rng.Int64N(2) * rng.Int64N(25e6), 40 + rng.Int32N(1461) })
	},
	"weights far apart": func(rng *rand.Rand) setup {
		return draw(rng, 1000, func() rat { return []rat{big.NewRat(1, 1e6), whole(1), whole(1e6)}[rng.IntN(3)] },
			func() (int64, int32) { return rng.Int64N(1.5e9), 40 + rng.Int32N(1461) })
	},
}

func draw(rng *rand.Rand, rate int64, weight func() rat, next func() (gap int64, bytes int32)) setup {
	s := setup{rate: rate}
	for range 1 + rng.IntN(6) {
		s.weights = append(s.weights, weight())
	}
	now := traces.Time(rng.Int64N(2) * 1_790_000_000e9)
	for range 1 + rng.IntN(45) {
		gap, bytes := next()
		now += traces.Time(gap)
		// Flow 0 is rare, so that it sits through many of the others' events.
		flow := max(rng.IntN(len(s.weights)), rng.IntN(len(s.weights)))
		s.packets = append(s.packets, traces.Packet{Time: now, Flow: int32(flow), Bytes: bytes})
	}
	return s
}

func forRandomSetups(t *testing.T, cases int, check func(*testing.T, setup, *rand.Rand)) {
	t.Helper()
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(cases) {
				rng := rand.New(rand.NewPCG(seed, 0))
				s := family(rng)
				check(t, s, rng)
				if t.Failed() {
					t.Fatalf("seed %d: weights %v, packets %v", seed, s.weights, s.packets)
				}
			}
		})
	}
}

func (s setup) floatWeights() (weights []float64) {
	for _, w := range s.weights {
		weights = append(weights, float(w))
	}
	return weights
}

func (s setup) link(t *testing.T) fluid.Link {
	link := linkOf(float64(s.rate), s.floatWeights())
	if s.factors != nil {
		var steps []traces.RateStep
		for i, factor := range s.factors {
			steps = append(steps, traces.RateStep{At: traces.Time(i) * 1e9, Rate: traces.Rate(factor * s.rate)})
		}
		var err error
		link.Schedule, err = traces.NewSchedule(s.packets[0].Time, steps, traces.Time(len(steps))*1e9)
		testenv.Must(t, err)
	}
	return link
}

// sometimesVarying gives half of the setups a rate that changes, with outages.
func (s setup) sometimesVarying(rng *rand.Rand) setup {
	if rng.IntN(2) == 0 {
		s.factors = []int64{rng.Int64N(3), 1 + rng.Int64N(3), rng.Int64N(2)}
	}
	return s
}

func TestEnginesAgreeWithExactFractions(t *testing.T) {
	forRandomSetups(t, 250, func(t *testing.T, s setup, rng *rand.Rand) {
		s = s.sometimesVarying(rng)
		got := beside(t, s.link(t), pgps.WFQ, s.packets, 1<<rng.IntN(7))
		got.wantGuarantees(t)
		inGPS := s.gps()
		inWFQ := s.pgps(inGPS)
		s.compare(t, "GPS", allFlows, got.gps.Total(), got.inGPS, inGPS)
		for flow := range s.weights {
			s.compare(t, "GPS", flow, got.gps.Flow(flow), got.inGPS, inGPS)
		}
		s.compareAll(t, "WFQ", got.link, got.onLink, inWFQ)
		want := s.gap(inWFQ, inGPS)
		if s.factors == nil {
			testenv.Near(t, "lateness", got.link.Gap().Lateness, want.Lateness, 1e-7)
		}
		testenv.Near(t, "lag", got.link.Gap().Lag, want.Lag, 1e-7)
		testenv.Near(t, "lead", got.link.Gap().Lead, want.Lead, 1e-7)
	})
}

// gap returns how far any flow gets from GPS in the reference. Its lateness is right only at a constant rate.
func (s setup) gap(onLink, inGPS history) (gap pgps.FlowGap) {
	for i := range s.packets {
		gap.Lateness = max(gap.Lateness, float(minus(onLink.leaves[i], inGPS.leaves[i]))*float64(s.rate))
	}
	for _, at := range onLink.stretches {
		for flow, backlog := range at.from {
			excess := float(minus(backlog, inGPS.backlog(flow, at.start)))
			gap.Lag = max(gap.Lag, excess)
			gap.Lead = max(gap.Lead, -excess)
		}
	}
	return gap
}

func TestGeneralEnginesAgreeWithExactFractions(t *testing.T) {
	forRandomSetups(t, 150, func(t *testing.T, s setup, rng *rand.Rand) {
		for i := range s.weights {
			if rng.IntN(4) == 0 {
				s.weights[i] = whole(0)
			}
		}
		s = s.sometimesVarying(rng)
		inGPS := s.gps()
		link, delays := alone(t, s.link(t), pgps.WFQ, s.packets)
		s.compareAll(t, "WFQ", link, delays, s.pgps(inGPS))
		// The server follows backlogs, not tags, so it cannot tell apart what a weight of 1e-12 adds.
		if !strings.Contains(t.Name(), "far_apart") {
			server, delays := served(t, s.link(t), s.packets)
			s.compareAll(t, "server", server, delays, inGPS)
		}
	})
}

func (s setup) compareAll(t *testing.T, system string, got measured, delays []float64, want history) {
	t.Helper()
	s.compare(t, system, allFlows, got.Total(got.Window()), delays, want)
	for flow := range s.weights {
		s.compare(t, system, flow, got.Flow(flow, got.Window()), delays, want)
	}
}

// compare checks all that was measured of a flow against the reference.
func (s setup) compare(t *testing.T, system string, flow int, got tail.Measurement, delays []float64, want history) {
	t.Helper()
	name := fmt.Sprintf("%s, flow %d: ", system, flow)
	window := want.window()
	periods := want.busyPeriods(flow)
	longest := make([]float64, len(periods))
	var own []float64
	var bytes int64
	for i, p := range s.packets {
		if flow == allFlows || int(p.Flow) == flow {
			delay := float(minus(want.leaves[i], s.arrival(i)))
			testenv.Near(t, fmt.Sprint(name, "delay of packet ", i), delays[i], delay, 1e-11*window)
			period := slices.IndexFunc(periods, func(p []piece) bool {
				return !less(p[len(p)-1].end, want.leaves[i])
			})
			own = append(own, delay)
			bytes += int64(p.Bytes)
			longest[period] = max(longest[period], delay)
		}
	}
	if got.Packets != int64(len(own)) || got.Bytes != bytes {
		t.Errorf("%s%d packets and %d bytes, want %d and %d", name, got.Packets, got.Bytes, len(own), bytes)
	}
	compareBacklog(t, name, got.Backlog, periods, window)
	if len(own) > 0 {
		compareDelay(t, name, got.Delay, own, longest, window)
	}
}

// compareDelay checks a distribution against all delays, and against the longest delay of each busy period.
func compareDelay(t *testing.T, name string, got tail.Distribution, all, longest []float64, window float64) {
	t.Helper()
	testenv.Near(t, name+"mean delay", got.Mean, stat.Mean(all, nil), 1e-11*window)
	testenv.Near(t, name+"largest delay", got.Max, slices.Max(all), 1e-11*window)
	for _, p := range got.Tail {
		at := fmt.Sprint(" at ", p.Level)
		testenv.Near(t, name+"delay ccdf"+at, p.CCDF, countAbove(all, p.Level)/float64(len(all)), 0)
		testenv.Near(t, name+"delay excursions"+at, float64(p.Excursions), countAbove(longest, p.Level), 0)
	}
}

// countAbove leaves out what passes the level by less than the stated 1e-9 of it.
func countAbove(values []float64, level float64) (n float64) {
	for _, value := range values {
		if value > level*(1+1e-9) {
			n++
		}
	}
	return n
}

func compareBacklog(t *testing.T, name string, got tail.Distribution, periods [][]piece, window float64) {
	t.Helper()
	peaks := make([]float64, len(periods)+1) // the last stays 0, for a flow that is never backlogged
	var area float64
	for i, period := range periods {
		for _, p := range period {
			peaks[i] = max(peaks[i], p.from)
			area += (p.from + p.to) / 2 * p.seconds
		}
	}
	testenv.Near(t, name+"mean backlog", got.Mean, area/window, 1e-8)
	testenv.Near(t, name+"largest backlog", got.Max, slices.Max(peaks), 1e-8)
	for k, point := range got.Tail {
		var seconds float64
		for _, p := range slices.Concat(periods...) {
			seconds += p.secondsAbove(point.Level)
		}
		if k > 0 {
			testenv.Near(t, name+"level", point.Level, 64*math.Exp2(float64(k-1)/8), 1e-14*point.Level)
		}
		if (point.Excursions == 0) != (k == len(got.Tail)-1) {
			t.Errorf("%sthe tail does not end at the first level never exceeded", name)
		}
		at := fmt.Sprint(" at ", point.Level)
		testenv.Near(t, name+"ccdf"+at, point.CCDF, seconds/window, 1e-10)
		testenv.Near(t, name+"excursions"+at, float64(point.Excursions), countAbove(peaks, point.Level), 0)
	}
}

// alone returns a flow's backlog at t, by itself at the given rate.
func (s setup) alone(flow int, rate float64, t rat) (backlog float64) {
	last := s.arrival(0)
	for i, p := range s.packets {
		if int(p.Flow) == flow && !less(t, s.arrival(i)) {
			backlog = max(backlog-rate*float(minus(s.arrival(i), last)), 0) + float64(p.Bytes)
			last = s.arrival(i)
		}
	}
	return max(backlog-rate*float(minus(t, last)), 0)
}

func TestGPSBacklogStaysBelowItsDecomposition(t *testing.T) {
	forRandomSetups(t, 150, func(t *testing.T, s setup, rng *rand.Rand) {
		c, demands := float64(s.rate), make([]float64, len(s.weights))
		for i := range demands {
			demands[i] = rng.ExpFloat64()
		}
		shares, guaranteed := bounds.Shares(c, demands), bounds.Shares(c, s.floatWeights())
		places := bounds.FeasibleOrder(c, shares, s.floatWeights())
		for _, at := range s.gps().stretches {
			for flow, place := range places {
				backlog, limit := float(at.from[flow]), s.alone(flow, shares[flow], at.start)
				for _, j := range place.Predecessors {
					limit += place.Psi * s.alone(j, shares[j], at.start)
				}
				if backlog > limit+1e-4 { // the feasible order allows an error of 1e-9 of all the bytes
					t.Errorf("flow %d has %v B, above its decomposition's %v", flow, backlog, limit)
				}
				if own := s.alone(flow, guaranteed[flow], at.start); backlog > own+1e-8 {
					t.Errorf("flow %d has %v B, above its %v at its guaranteed rate", flow, backlog, own)
				}
			}
		}
	})
}

func TestSingleQueueAgreesWithExactFractions(t *testing.T) {
	forRandomSetups(t, 100, func(t *testing.T, s setup, _ *rand.Rand) {
		queue, err := fluid.NewQueue(traces.Rate(s.rate))
		testenv.Must(t, err)
		for i := range s.packets {
			s.packets[i].Flow = 0
			queue.Arrive(s.packets[i])
		}
		s.weights = s.weights[:1]
		want := s.gps()
		delays := make([]float64, len(s.packets))
		for i := range delays {
			delays[i] = float(minus(want.leaves[i], s.arrival(i)))
		}
		s.compare(t, "queue", 0, queue.Close(s.packets[0].Time, queue.End()), delays, want)
	})
}
