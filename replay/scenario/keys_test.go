package scenario_test

import (
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

func TestTargets(t *testing.T) {
	for text, want := range map[string]scenario.Target{
		"voice: delay above 20 ms for at most 1 packet in 1000": {Flow: "voice", Delay: 20e6, AtMost: 0.001},
		"[::1]:80: Delay > 1s <= 25% of the packets":            {Flow: "[::1]:80", Delay: 1e9, AtMost: 0.25},
		"loss at most 1e-4":     {Flow: "*", AtMost: 1e-4},
		"video: loss at most 0": {Flow: "video"},
	} {
		if got, err := scenario.ParseTarget(text); err != nil || got != want {
			t.Errorf("%q gives %+v, %v", text, got, err)
		}
	}
	for text, cause := range map[string]string{
		"loss at most 100%":        "below 1",
		"loss at most 0 in 0":      "below 1",
		"delay above 0s <= 1%":     "above 0",
		"jitter above 1ms <= 0.1%": "no target",
	} {
		_, err := scenario.ParseTarget(text)
		testenv.Says(t, err, cause)
	}
}

func TestARangeOfFramesIncludesItsLast(t *testing.T) {
	for frames, want := range map[string][2]int64{
		"0-999": {0, 1000},
		"7-7":   {7, 8},
		"-9":    {0, 10},
		"10-":   {10, math.MaxInt64},
		"":      {0, math.MaxInt64},
	} {
		first, end := scenario.Playback{Frames: frames}.FrameRange()
		if first != want[0] || end != want[1] {
			t.Errorf("%q gives %d, %d", frames, first, end)
		}
	}
	_, err := resolve(example, "flows.video.trace.frames", "8-7")
	testenv.Says(t, err, "no range")
}

func TestAContractMayBeTheWholeWeightButNoMore(t *testing.T) {
	_, err := resolve(example, "flows.video.contract", "0.7")
	testenv.Must(t, err)
	_, err = resolve(example, "flows.video.contract", "0.71")
	testenv.Says(t, err, "contract", "at least as large")
}

func TestLawsKeepFiveDigitsInTheirOwnUnit(t *testing.T) {
	period := scenario.LawOf[time.Duration](tail.Pareto{Shape: 1.23456789, Min: 0.00123456789})
	want := scenario.Pareto[time.Duration]{Shape: 1.2346, Min: 1_234_600 * time.Nanosecond}
	if *period.Pareto != want {
		t.Errorf("got %+v", *period.Pareto)
	}
	for _, law := range []tail.Law{
		tail.Pareto{Shape: 1.5, Min: 2},
		tail.Weibull{Shape: 0.5, Scale: 3},
		tail.Lognormal{Median: 4, Sigma: 0.25},
		tail.Exponential{Scale: 5},
		tail.ParetoMixture{Shape: 1.5, Average: 6},
		tail.Constant{Value: 7},
		tail.NewEmpirical([]float64{8, 9}),
	} {
		asPeriod := scenario.LawOf[time.Duration](law).Law()
		asAmount := scenario.LawOf[traces.Size](law).Law()
		if !reflect.DeepEqual(asPeriod, law) || !reflect.DeepEqual(asAmount, law) {
			t.Errorf("%#v comes back as %#v and %#v", law, asPeriod, asAmount)
		}
	}
}

// η·x^ν must stay the same, and x bytes are 8x bits. So η grows by the factor 8^ν.
func TestBoundsInBitsAreConvertedToBytes(t *testing.T) {
	want := 0.01 * math.Sqrt(8)
	backlog := scenario.WB{C: 2, Eta: 0.01, Nu: 0.5, Unit: ingest.Bits}
	testenv.Near(t, "η", backlog.Bound().Eta, want, 1e-15)
	burst := scenario.WBB{C: 2, Mu: 0.01, Nu: 0.5, Unit: ingest.Bits}
	testenv.Near(t, "μ", burst.Bound().Eta, want, 1e-15)
}
