package synth_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

var bursty = synth.Multiscale{Rate: 1e6, Block: 8e9, Peaks: []float64{1.2, 2, 3}, Spreads: []float64{0.2, 0.3, 0.4}}

func TestEachBlockOfPacketsHasTheMeanRateThePeakAndTheSizes(t *testing.T) {
	const blocks = 5
	stream := bursty.Stream([]int32{100, 1000}, []float64{3, 1}, 0, blocks*bursty.Block, synth.Random(1, "a"))
	packets := testenv.Packets(t, stream)
	var bySecond [blocks * 8]float64
	var small float64
	for _, p := range packets {
		bySecond[p.Time/1e9] += float64(p.Bytes)
		if p.Bytes == 100 {
			small++
		}
	}
	for block := range slices.Chunk(bySecond[:], 8) {
		var sum float64
		for _, bytes := range block {
			sum += bytes
		}
		testenv.Near(t, "a block's bytes", sum, 8e6, 1000)
		testenv.Near(t, "its busiest second", slices.Max(block), 3e6, 1000)
	}
	n := float64(len(packets))
	testenv.Near(t, "the part of small packets", small/n, 0.75, 4*math.Sqrt(0.75*0.25/n))
}

func TestFramesKeepTheirRateAndTheirGroup(t *testing.T) {
	frames := testenv.Packets(t, bursty.Frames(25, []float64{6, 1, 1, 2}, 0, 10*bursty.Block, synth.Random(1, "a")))
	testenv.Near(t, "frames", float64(len(frames)), 2000, 0)
	testenv.Near(t, "their span", frames[1999].Time.SecondsSince(frames[0].Time), 1999.0/25, 1e-6)
	byPlace := make([]float64, 4)
	for i, frame := range frames {
		byPlace[i%4] += float64(frame.Bytes)
	}
	// A group at either end may be cut, and has at most 3 times the mean of 160 kB.
	first := slices.Index(byPlace, slices.Max(byPlace))
	for i, want := range []float64{48e6, 8e6, 8e6, 16e6} {
		testenv.Near(t, "the bytes at a place", byPlace[(first+i)%4], want, 480e3)
	}
}

func TestASilenceOfYearsTakesNoTime(t *testing.T) {
	// All bytes fall in one of 2^40 steps.
	m := synth.Multiscale{Rate: 1e-5, Block: 1e18, Spreads: make([]float64, synth.MaxHalvings)}
	for halving := range synth.MaxHalvings {
		m.Peaks = append(m.Peaks, math.Ldexp(2, halving))
	}
	packets := testenv.Packets(t, m.Stream([]int32{1000}, []float64{1}, 0, m.Block, synth.Random(1, "a")))
	if len(packets) != 10 || packets[9].Time-packets[0].Time > m.Block>>synth.MaxHalvings {
		t.Errorf("the packets are %v", packets)
	}
}

func TestAMultiscaleModelRefusesWhatIsOutOfRange(t *testing.T) {
	rng := synth.Random(1, "a")
	uneven := synth.Multiscale{Rate: 1, Block: 1, Peaks: []float64{1}}
	huge := synth.Multiscale{Rate: 1e10, Block: 1e9}
	for need, stream := range map[string]traces.Stream{
		"a rate and a block":       synth.Multiscale{}.Frames(1, []float64{1}, 0, 1e9, rng),
		"as many peaks as spreads": uneven.Stream([]int32{1}, []float64{1}, 0, 1e9, rng),
		"packet sizes above 0":     bursty.Stream(nil, nil, 0, 1e9, rng),
		"a group of pictures":      bursty.Frames(25, []float64{0}, 0, 1e9, rng),
		"at most 2 GiB":            huge.Frames(1, []float64{1}, 0, 1e9, rng),
	} {
		_, err := testenv.Collect(stream)
		testenv.Says(t, err, need)
	}
}
