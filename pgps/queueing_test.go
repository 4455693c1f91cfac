package pgps_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

const (
	load      = 0.7
	meanBytes = 10_000 // large, so that whole bytes are as good as a continuous law
)

// poisson runs one flow of Poisson arrivals on a link that sends a mean packet in a second.
func poisson(t *testing.T, size func(*rand.Rand) float64) outcome {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 1))
	packets := make([]traces.Packet, 600_000)
	var now float64
	for i := range packets {
		now += rng.ExpFloat64() / load
		packets[i] = packet(now, 0, int32(math.Round(size(rng))))
	}
	return run(t, meanBytes, []float64{1}, packets, 1024)
}

// wantTail allows four standard errors, taking each excursion as one observation of an exponential amount.
func wantTail(t *testing.T, what string, got tail.Curve, want func(level float64) float64) {
	t.Helper()
	checked := 0
	for _, p := range got {
		if p.Excursions >= 1000 {
			checked++
			tolerance := 4 * math.Sqrt(2/float64(p.Excursions)) * want(p.Level)
			testenv.Near(t, fmt.Sprint(what, " at ", p.Level), p.CCDF, want(p.Level), tolerance)
		}
	}
	if checked < 20 {
		t.Errorf("%s: only %d levels have enough excursions", what, checked)
	}
}

func TestMM1(t *testing.T) {
	got := poisson(t, func(rng *rand.Rand) float64 { return meanBytes * rng.ExpFloat64() })
	for _, m := range []tail.Measurement{got.gps.Flow(0), got.link.Flow(0, got.link.Window())} {
		wantTail(t, "backlog", m.Backlog.Tail, func(bytes float64) float64 {
			return load * math.Exp(-(1-load)*bytes/meanBytes)
		})
		wantTail(t, "delay", m.Delay.Tail, func(seconds float64) float64 { return math.Exp(-(1 - load) * seconds) })
	}
}

func TestMD1(t *testing.T) {
	// Erlang's formula for the waiting time, in service times.
	waitAbove := func(x float64) float64 {
		var sum float64
		for k := 0.0; k <= x; k++ {
			sum += math.Pow(load*(k-x), k) / math.Gamma(k+1) * math.Exp(load*(x-k))
		}
		return 1 - (1-load)*sum
	}
	got := poisson(t, func(*rand.Rand) float64 { return meanBytes })
	for _, m := range []tail.Measurement{got.gps.Flow(0), got.link.Flow(0, got.link.Window())} {
		wantTail(t, "backlog", m.Backlog.Tail, func(bytes float64) float64 { return waitAbove(bytes / meanBytes) })
		wantTail(t, "delay", m.Delay.Tail, func(seconds float64) float64 { return waitAbove(seconds - 1) })
		testenv.Near(t, "mean delay", m.Delay.Mean, 1+load/(2*(1-load)), 0.02)
	}
}
