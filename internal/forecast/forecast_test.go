package forecast

import (
	"fmt"
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

const second = traces.Time(1e9)

func traceOf(t *testing.T, stream traces.Stream) Trace {
	t.Helper()
	packets := testenv.Packets(t, stream)
	return Trace{Packets: packets, Start: packets[0].Time, End: packets[len(packets)-1].Time}
}

func forecastOf(t *testing.T, trace Trace, load float64, probabilities ...float64) Forecast {
	t.Helper()
	f, err := At(trace, trace.Mean()/traces.Rate(load), probabilities, synth.Random(1, "forecast"))
	testenv.Must(t, err)
	return f
}

// Poisson bursts of exponential sizes make an M/M/1 queue, with P{backlog > w} = ρ·exp(−(1 − ρ)·w/mean size).
func TestAnMM1QueueIsForecastFarBeyondItsTrace(t *testing.T) {
	bursts := synth.Bursts{Size: tail.Exponential{Scale: 1000}, Gap: tail.Exponential{Scale: 0.001}}
	trace := traceOf(t, bursts.Frames(0, 400*second, synth.Random(1, "bursts")))
	for load, methods := range map[float64][]Method{0.3: {Measured, LeastSquares}, 0.9: {Measured, Scaling}} {
		f := forecastOf(t, trace, load, 1e-2, 1e-7)
		for i, b := range f.Backlogs {
			truth := 1000 / (1 - load) * math.Log(load/b.Probability)
			// A rough interval is widened on purpose, for each power of ten beyond the trace.
			tooWide := !b.Bytes.Rough && b.Bytes.High > 2*b.Bytes.Low
			if b.Method != methods[i] || truth < b.Bytes.Low || truth > b.Bytes.High || tooWide {
				t.Errorf("at load %g the truth is %.0f, and the forecast %+v", load, truth, b)
			}
			testenv.Near(t, fmt.Sprint("the forecast at ", load, b.Probability), b.Bytes.Value/truth, 1, 0.15)
		}
		if !f.Check.Passed() {
			t.Errorf("at load %g the check is %+v", load, f.Check)
		}
	}
}

// With Poisson bursts of Pareto sizes, P{backlog > w} ~ ρ/(1 − ρ) · (w/min)^(1 − shape)/shape, by Pakes's theorem.
// At 1e-4 that is a burst as large as this whole trace.
func TestBurstsOfAPowerLawSetALimitOnForecasts(t *testing.T) {
	const shape, least = 1.7, 1000
	truth := func(p float64) float64 { return least * math.Pow(shape*p, 1/(1-shape)) }
	exact := burstTail{shape: shape, least: least, perSecond: 100}
	testenv.Near(t, "the formula", exact.backlog(100*least*shape/(shape-1), 1e-4)/truth(1e-4), 1, 1e-9)

	bursts := synth.Bursts{Size: tail.Pareto{Shape: shape, Min: least}, Gap: tail.Exponential{Scale: 0.01}}
	trace := traceOf(t, bursts.Frames(0, 1000*second, synth.Random(1, "bursts")))
	testenv.Near(t, "the shape", burstTailOf(trace).shape, shape, 3*shapeError*shape)
	f := forecastOf(t, trace, 0.5, 1e-1, 1e-4)
	if f.Backlogs[0].Method != Measured || f.Backlogs[1].Method != None {
		t.Errorf("%+v", f.Backlogs)
	}
	testenv.Says(t, fmt.Errorf("%s", f.Backlogs[1].Reason), "power law", "long enough")
}

func TestSizesOfTwoKindsAreNoPowerLaw(t *testing.T) {
	for name, size := range map[string]func(i int) int32{
		"a few packets of the MTU": func(i int) int32 {
			if i%12 == 0 {
				return 1500
			}
			return 60
		},
		"key frames, of which the first is the largest": func(i int) int32 {
			if i%30 == 0 {
				return int32(2500 + 10_000/(i+1))
			}
			return int32(200 + i%7)
		},
	} {
		if found := burstTailOf(evenPackets(1000, size)); found != nil {
			t.Errorf("%s: %+v", name, found)
		}
	}
}

func film(t *testing.T) Trace {
	t.Helper()
	video := synth.Video{Rate: 1e5, FramesPerSecond: 25, Hurst: 0.85}
	return traceOf(t, video.Frames(0, 1200*second, synth.Random(1, "film")))
}

func TestAFilmIsForecastByAModelAndOnlySoFar(t *testing.T) {
	trace := film(t)
	f := forecastOf(t, trace, 0.9, 1e-2, 1e-3, 1e-6)
	q, err := measure(trace, trace.Mean()/0.9, nil)
	testenv.Must(t, err)
	for _, b := range f.Backlogs[:2] {
		own := q.level(b.Probability)
		ordered := b.Bytes.Low < own && own <= b.Bytes.Value && b.Bytes.Value < b.Bytes.High
		if b.Method != Multiscale || !b.Bytes.Rough || !ordered {
			t.Errorf("the trace's own backlog is %.0f, and the forecast %+v", own, b)
		}
	}
	if far := f.Backlogs[2]; far.Method != None || far.Bytes.Value != 0 {
		t.Errorf("%+v", far)
	}
	testenv.Says(t, fmt.Errorf("%s", f.Backlogs[2].Reason), "--probability 1e-3", "longer trace", "lower load")
}

func TestAForecastScalesWithTheBytesAndIgnoresTheClock(t *testing.T) {
	trace := film(t)
	other := Trace{Start: 17e17 + 3*trace.Start, End: 17e17 + 3*trace.End}
	for _, p := range trace.Packets {
		other.Packets = append(other.Packets, traces.Packet{Time: 17e17 + 3*p.Time, Bytes: 4 * p.Bytes})
	}
	a, b := forecastOf(t, trace, 0.8, 1e-2).Backlogs[0], forecastOf(t, other, 0.8, 1e-2).Backlogs[0]
	testenv.Near(t, "the ratio", b.Bytes.Value/a.Bytes.Value, 4, 1e-6)
}

func evenPackets(n int, size func(i int) int32) Trace {
	trace := Trace{End: traces.Time(n) * second}
	for i := range n {
		trace.Packets = append(trace.Packets, traces.Packet{Time: traces.Time(i) * second, Bytes: size(i)})
	}
	return trace
}

func TestAConstantFlowNeverQueuesMoreThanAPacket(t *testing.T) {
	b := forecastOf(t, evenPackets(1000, func(int) int32 { return 1000 }), 0.5, 1e-9).Backlogs[0]
	testenv.Near(t, "the backlog", b.Bytes.Value, 1000, 0.001)
}

// The first half is even, and queues one packet. The second sends the same bytes in bursts of 100 times the size.
func TestHalvesThatDifferFailTheCheckAndRaiseTheInterval(t *testing.T) {
	trace := evenPackets(20_000, func(i int) int32 {
		switch {
		case i < 10_000:
			return 1000
		case i%100 == 0:
			return 100_000
		}
		return 0
	})
	f := forecastOf(t, trace, 0.5, 1e-2)
	testenv.Near(t, "the first half's backlog", f.Check.Measured[0], 1000, 50)
	testenv.Near(t, "the forecast for it", f.Check.Forecast[0], 100_000, 5000)
	testenv.Near(t, "the factor", f.Check.Factor(), 100, 5)
	if b := f.Backlogs[0].Bytes; f.Check.Passed() || !b.Rough || b.High < 90*b.Value {
		t.Errorf("%+v", b)
	}
}

func TestATraceThatSupportsNothingSaysWhatWould(t *testing.T) {
	even := func(int) int32 { return 1000 }
	early := func(i int) int32 { return int32(max(1000-10*i, 1)) }
	atOnce := Trace{Packets: make([]traces.Packet, 1000)}
	for _, c := range []struct {
		trace Trace
		rate  traces.Rate
		want  string
	}{
		{Trace{}, 1, "only 0 packets"},
		{evenPackets(199, even), 2000, "at least 200"},
		{evenPackets(1000, even), 1000, "a lower load"},
		{atOnce, 1000, "load of 1 or more"},
		{evenPackets(1000, early), 2000, "one half of the trace"},
	} {
		f, err := At(c.trace, c.rate, []float64{1e-2}, nil)
		testenv.Must(t, err)
		if f.Backlogs[0].Method != None || f.Check != nil {
			t.Errorf("%+v", f)
		}
		testenv.Says(t, fmt.Errorf("%s", f.Backlogs[0].Reason), c.want)
	}
}

func TestNoBacklogIsGivenBeyondOneThatIsNot(t *testing.T) {
	backlogs := []Backlog{{Probability: 1e-2, Method: None, Reason: "bursts"}, {Probability: 1e-4, Method: Scaling}}
	keepInOrder(backlogs)
	if want := (Backlog{Probability: 1e-4, Method: None, Reason: "bursts"}); backlogs[1] != want {
		t.Errorf("%+v", backlogs)
	}
}

func TestARarerBacklogIsNeverLower(t *testing.T) {
	backlogs := []Backlog{{Probability: 1e-4, Method: Scaling}, {Probability: 1e-2, Method: Measured}, {Method: None}}
	backlogs[0].Bytes.Value, backlogs[1].Bytes.Value = 90, 100
	keepInOrder(backlogs)
	if backlogs[0].Bytes.Value != 100 || backlogs[1].Bytes.Value != 100 || backlogs[2].Bytes.Value != 0 {
		t.Errorf("%+v", backlogs)
	}
}
