package synth_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

func TestPoissonGapsAreExponential(t *testing.T) {
	packets := testenv.Packets(t, synth.Poisson{Rate: 1e6, Packet: 1000}.Stream(0, 100e9, synth.Random(1, "a")))
	gaps := make([]float64, len(packets)-1)
	for i := range gaps {
		gaps[i] = packets[i+1].Time.SecondsSince(packets[i].Time)
	}
	testenv.Near(t, "packets", float64(len(packets)), 1e5, 4*math.Sqrt(1e5))
	testenv.Near(t, "the gaps' deviation", stat.StdDev(gaps, nil), 1e-3, 4e-3*math.Sqrt(2/1e5))
}

func TestGapsBelowANanosecondAreNotLost(t *testing.T) {
	model := synth.Poisson{Rate: 64 / 0.4e-9, Packet: 64}
	packets := testenv.Packets(t, model.Stream(0, 40_000, synth.Random(1, "a")))
	testenv.Near(t, "packets", float64(len(packets)), 1e5, 4*math.Sqrt(1e5))
}

func TestSeedAndNameDecideThePackets(t *testing.T) {
	draw := func(seed int64, name string) []traces.Packet {
		return testenv.Packets(t, synth.Poisson{Rate: 1e4, Packet: 100}.Stream(0, 1e9, synth.Random(seed, name)))
	}
	a := draw(1, "a")
	if !slices.Equal(a, draw(1, "a")) || slices.Equal(a, draw(2, "a")) || slices.Equal(a, draw(1, "b")) {
		t.Error("the packets must follow from the seed and the name, and change with either")
	}
}

// A packet takes several active periods to produce, so the rate is only right if remainders carry over.
func TestOnOffHasItsMeanRateFromTheStart(t *testing.T) {
	model := synth.OnOff{
		Sources: 20_000, Peak: 1000, Packet: 500,
		Active: tail.Pareto{Shape: 1.4, Min: 0.05}, Idle: tail.Exponential{Scale: 0.4},
	}
	testenv.Near(t, "mean rate", float64(model.MeanRate()), 20e6*0.175/0.575, 1e-6)
	var bytes [8]float64
	for _, p := range testenv.Packets(t, model.Stream(0, 4e9, synth.Random(1, "web"))) {
		bytes[p.Time/0.5e9] += float64(p.Bytes)
	}
	for i, got := range bytes {
		// In half a second a source sends one packet or none.
		fourErrors := 4 * 500 * math.Sqrt(20_000*0.25)
		testenv.Near(t, fmt.Sprint("bytes in half-second ", i), got, float64(model.MeanRate())/2, fourErrors)
	}
}

func TestVideoHasItsRateItsPatternAndLongMemory(t *testing.T) {
	for _, hurst := range []float64{0.65, 0.85} {
		const groups = 1 << 16
		model := synth.Video{Rate: 1e5, FramesPerSecond: 24, Hurst: hurst}
		frames := testenv.Packets(t, model.Frames(0, groups*0.5e9, synth.Random(1, "v")))
		var byPlace [12]float64
		var total float64
		activity := make([]float64, groups)
		for i, frame := range frames {
			byPlace[i%12] += float64(frame.Bytes)
			activity[i/12] += math.Log(float64(frame.Bytes))
			total += float64(frame.Bytes)
		}
		testenv.Near(t, "bytes", total, 1e5*groups/2, 1)
		testenv.Near(t, "I over B", byPlace[0]/byPlace[1], 8, 0.05)
		testenv.Near(t, "P over B", byPlace[3]/byPlace[1], 3, 0.02)
		// The difference between neighbouring sums of m values has a variance that grows as m^2H.
		spread := func(m int) float64 {
			var differences []float64
			for block := range slices.Chunk(activity, 2*m) {
				differences = append(differences, float64(m)*(stat.Mean(block[:m], nil)-stat.Mean(block[m:], nil)))
			}
			return stat.StdDev(differences, nil)
		}
		testenv.Near(t, "H", math.Log(spread(256)/spread(8))/math.Log(32), hurst, 0.07)
	}
}

func TestInvalidModelsFail(t *testing.T) {
	rng := synth.Random(1, "")
	endless := tail.Pareto{Shape: 1, Min: 1}
	for _, s := range []traces.Stream{
		synth.Poisson{}.Stream(0, 1, rng), synth.Video{}.Frames(0, 1, rng), synth.OnOff{}.Stream(0, 1, rng),
		synth.OnOff{Sources: 1, Peak: 1, Packet: 1, Active: endless, Idle: endless}.Stream(0, 1, rng),
	} {
		_, err := testenv.Collect(s)
		testenv.Says(t, err, "needs")
	}
}
