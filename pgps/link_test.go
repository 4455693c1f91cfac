package pgps_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

func leaves(packets []traces.Packet, delays []float64, flow int32) (seconds []float64) {
	for i, p := range packets {
		if p.Flow == flow {
			seconds = append(seconds, p.Time.SecondsSince(0)+delays[i])
		}
	}
	return seconds
}

func wantAll(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// A worked example of two flows, with 64 B as its unit of size.
func TestWorkedExample(t *testing.T) {
	packets := []traces.Packet{
		packet(0, 1, 192), packet(1, 0, 64), packet(2, 0, 64), packet(3, 0, 128),
		packet(5, 1, 128), packet(9, 1, 128), packet(11, 0, 128),
	}
	type flow struct{ leaves, above []float64 } // seconds above 0, 1 and 2 units
	for _, c := range []struct {
		weight   float64
		gps, wfq [2]flow
	}{
		{
			1,
			[2]flow{{[]float64{3, 5, 9, 13}, []float64{10, 6, 2}}, {[]float64{5, 9, 11}, []float64{11, 6, 1}}},
			[2]flow{{[]float64{4, 5, 7, 13}, []float64{8, 5, 2}}, {[]float64{3, 9, 11}, []float64{9, 6, 1}}},
		},
		{
			2,
			[2]flow{{[]float64{4, 5, 9, 13}, []float64{10, 7, 2}}, {[]float64{4, 8, 11}, []float64{9, 5, 1}}},
			[2]flow{{[]float64{4, 5, 9, 13}, []float64{10, 7, 2}}, {[]float64{3, 7, 11}, []float64{7, 4, 1}}},
		},
	} {
		got := run(t, 64, []float64{1, c.weight}, packets, 3)
		above := func(m tail.Measurement) []float64 {
			const window = 13 // seconds
			curve := m.Backlog.Tail
			return []float64{window * curve.Above(0), window * curve.Above(64), window * curve.Above(128)}
		}
		for f := range 2 {
			name := fmt.Sprintf("1:%v, flow %d, ", c.weight, f)
			wantAll(t, name+"GPS departures", leaves(packets, got.inGPS, int32(f)), c.gps[f].leaves, 1e-12)
			wantAll(t, name+"WFQ departures", leaves(packets, got.onLink, int32(f)), c.wfq[f].leaves, 1e-12)
			wantAll(t, name+"GPS time above", above(got.gps.Flow(f)), c.gps[f].above, 1e-12)
			wantAll(t, name+"WFQ time above", above(got.link.Flow(f, got.link.Window())), c.wfq[f].above, 1e-12)
		}
	}
}

func TestLateFlowSharesOnlyFromItsArrival(t *testing.T) {
	packets := []traces.Packet{packet(0, 0, 1000), packet(0.5, 1, 1000)}
	got := run(t, 1000, []float64{1, 1}, packets, 1)
	wantAll(t, "GPS delays", got.inGPS, []float64{1.5, 2 - 0.5}, 0)
	wantAll(t, "WFQ delays", got.onLink, []float64{1, 2 - 0.5}, 0)
}

func TestOnlyWeightRatiosMatter(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		s := families["ties"](rng)
		small := make([]float64, len(s.weights))
		hundredfold, tenths := slices.Clone(small), slices.Clone(small)
		for i := range small {
			small[i] = float64(1 + rng.IntN(7))
			hundredfold[i], tenths[i] = 100*small[i], small[i]/10
		}
		want, got := run(t, 64, small, s.packets, 8), run(t, 64, hundredfold, s.packets, 8)
		sameDelays := slices.Equal(got.onLink, want.onLink) && slices.Equal(got.inGPS, want.inGPS)
		if !sameDelays || !reflect.DeepEqual(got.gps.Flow(0), want.gps.Flow(0)) {
			t.Fatalf("seed %d: weights %v and %v give different results", seed, small, hundredfold)
		}
		wantAll(t, "WFQ delays with decimal weights", run(t, 64, tenths, s.packets, 8).onLink, want.onLink, 0)
	}
}

func TestBurstHasTheSameDelaysThirtyDaysLater(t *testing.T) {
	const thisYear, thirtyDays = 1_790_000_000e9, 30 * 86400e9
	rng := rand.New(rand.NewPCG(1, 2))
	burst := make([]traces.Packet, 200)
	for i := range burst {
		at := thisYear + traces.Time(3*i)
		burst[i] = traces.Packet{Time: at, Flow: rng.Int32N(3), Bytes: 64 + rng.Int32N(1400)}
	}
	packets := slices.Concat(burst, burst)
	for i := range burst {
		packets[len(burst)+i].Time += thirtyDays
	}
	got := run(t, 100e9/8, []float64{1, 3, 0.7}, packets, 64)
	wantAll(t, "WFQ delays on day 30", got.onLink[len(burst):], got.onLink[:len(burst)], 0)
	wantAll(t, "GPS delays on day 30", got.inGPS[len(burst):], got.inGPS[:len(burst)], 1e-20)
}

func TestNanosecondsAndTheirFractionsCount(t *testing.T) {
	const thisYear = 1_790_000_000e9
	// 64 B take 5.12 ns. Had the two arrived together, the shorter would go first.
	packets := []traces.Packet{{Time: thisYear, Flow: 0, Bytes: 128}, {Time: thisYear + 1, Flow: 1, Bytes: 64}}
	got := run(t, 100e9/8, []float64{1, 1}, packets, 2)
	wantAll(t, "WFQ delays", got.onLink, []float64{10.24e-9, 14.36e-9}, 1e-22)
	wantAll(t, "GPS delays", got.inGPS, []float64{15.36e-9, 10.24e-9}, 1e-22)
	got = run(t, 1000, []float64{1, 1}, packets, 2)
	wantAll(t, "WFQ delays on a slow link", got.onLink, []float64{0.128, 0.192 - 1e-9}, 1e-16)
}

// The light flow keeps the link busy and drives virtual time to 1e21, and the heavy one must not notice.
func TestExtremeWeightsDoNotDrift(t *testing.T) {
	const rounds, rate = 100_000, 1e6
	var packets []traces.Packet
	for i := range rounds {
		now := traces.Time(i) * 10e6
		packets = append(packets, traces.Packet{Time: now, Flow: 0, Bytes: 9001})
		packets = append(packets, traces.Packet{Time: now + 1234567, Flow: 1, Bytes: 1000})
	}
	got := run(t, rate, []float64{1e-6, 1e6}, packets, 1000)
	for i := 1; i < len(packets) && !t.Failed(); i += 2 {
		testenv.Near(t, fmt.Sprint("GPS delay of packet ", i), got.inGPS[i], 1000/rate*(1+1e-12), 1e-17)
	}
	testenv.Near(t, "window", got.gps.Window(), rounds*10001/rate, 1e-10)
	testenv.Near(t, "the heavy flow's mean backlog", got.gps.Flow(1).Backlog.Mean, 500*1000/10001.0, 1e-8)
}

func TestEmptyPacketsLeaveInTheirTurn(t *testing.T) {
	packets := []traces.Packet{
		packet(0, 0, 0), packet(1, 0, 1000), packet(1, 0, 0), packet(1.25, 1, 0), packet(5, 1, 0),
	}
	got := run(t, 1000, []float64{1, 1}, packets, 2)
	wantAll(t, "GPS delays", got.inGPS, []float64{0, 1, 1, 0, 0}, 0)
	wantAll(t, "WFQ delays", got.onLink, []float64{0, 1, 1, 0.75, 0}, 0)
	if got, want := got.link.Flow(1, got.link.Window()).Backlog.Tail, (tail.Curve{{}}); !slices.Equal(got, want) {
		t.Errorf("a flow without bytes has the backlog tail %v", got)
	}
}

// A flow's tail must not depend on how the arrivals are batched, which decides how much of the path is skipped.
func TestSkippingBendsChangesNoTail(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	packets := make([]traces.Packet, 20_000)
	for i := range packets {
		at := traces.Time(rng.Int64N(20e9))
		packets[i] = traces.Packet{Time: at, Flow: 1 + rng.Int32N(49), Bytes: 40 + rng.Int32N(1400)}
		if i%500 == 0 {
			packets[i].Flow, packets[i].Bytes = 0, 100_000
		}
	}
	slices.SortFunc(packets, func(a, b traces.Packet) int { return cmp.Compare(a.Time, b.Time) })
	weights := slices.Repeat([]float64{1}, 50)
	one, all := run(t, 1e6, weights, packets, 1), run(t, 1e6, weights, packets, len(packets))
	for flow := range weights {
		want := one.gps.Flow(flow).Backlog.Tail
		for k, p := range all.gps.Flow(flow).Backlog.Tail {
			testenv.Near(t, fmt.Sprintf("flow %d at %v", flow, p.Level), p.CCDF, want[k].CCDF, 1e-12)
		}
	}
}

func TestPeakStartsAgainFromTheUnsentBytes(t *testing.T) {
	link, err := pgps.New(linkOf(1000, []float64{1, 1}), pgps.WFQ)
	testenv.Must(t, err)
	_, err = link.Send([]traces.Packet{packet(0, 0, 1000), packet(0.25, 1, 100)})
	testenv.Must(t, err)
	peaks := func() []float64 { return []float64{link.Peak(0), link.Peak(1), link.Peak(fluid.AllFlows)} }
	wantAll(t, "the peaks until 0.25 s", peaks(), []float64{1000, 100, 1000}, 0)
	wantAll(t, "the peaks since then", peaks(), []float64{750, 100, 850}, 0)
}

func ExampleLink() {
	gps, _ := fluid.NewGPS(fluid.Link{Rate: 1000, Flows: []fluid.Flow{{Weight: 1}, {Weight: 1}}})
	link := pgps.Beside(gps, pgps.WFQ)
	var step fluid.Step
	show := func(departures []traces.Departure, _ error) {
		for _, d := range departures {
			fmt.Printf("packet %d leaves after %v s\n", d.Index, d.Delay)
		}
	}
	_ = gps.Serve([]traces.Packet{{Time: 0, Flow: 0, Bytes: 1000}, {Time: 5e8, Flow: 1, Bytes: 1000}}, &step)
	show(link.Serve(&step))
	gps.Drain(&step)
	show(link.Drain(&step))
	// Output:
	// packet 0 leaves after 1 s
	// packet 1 leaves after 1.5 s
}
