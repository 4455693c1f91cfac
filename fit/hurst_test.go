package fit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces/synth"
)

func noise(t *testing.T, n int, hurst float64) []float64 {
	t.Helper()
	values, err := synth.Noise(n, hurst, synth.Random(1, fmt.Sprint(hurst)))
	testenv.Must(t, err)
	return values
}

func estimates(t *testing.T, series []float64) map[string]fit.Estimate {
	t.Helper()
	found, err := fit.Hurst(series)
	testenv.Must(t, err)
	byName := make(map[string]fit.Estimate)
	for _, e := range found.Estimates {
		testenv.Must(t, e.Err)
		byName[e.Name] = e.H
	}
	return byName
}

func TestHurstOfGeneratedNoise(t *testing.T) {
	for _, h := range []float64{0.6, 0.7, 0.8, 0.9} {
		found := estimates(t, noise(t, 1<<18, h))
		testenv.Near(t, "Whittle", found[fit.Whittle].Value, h, 0.02)
		testenv.Near(t, "wavelet", found[fit.Wavelet].Value, h, 0.02)
	}
}

func TestWhiteNoiseIsWithinItsIntervalsAsOftenAsPromised(t *testing.T) {
	const trials = 100
	covered := make(map[string]int)
	for seed := range int64(trials) {
		rng := synth.Random(seed, "white")
		white := make([]float64, 1000)
		for i := range white {
			white[i] = rng.NormFloat64()
		}
		for name, e := range estimates(t, white) {
			if covers(e, 0.5) {
				covered[name]++
			}
		}
	}
	for _, name := range []string{fit.Whittle, fit.LocalWhittle, fit.Wavelet, fit.VarianceTime, fit.RescaledRange} {
		if covered[name] < 85 {
			t.Errorf("%s covered 0.5 in %d of %d trials", name, covered[name], trials)
		}
	}
}

func TestARunningTotalHasNoHurstParameter(t *testing.T) {
	for _, mean := range []float64{0, 10} {
		steps := noise(t, 5000, 0.5)
		floats.AddConst(mean, steps)
		found, err := fit.Hurst(floats.CumSum(steps, steps))
		testenv.Must(t, err)
		answered := slices.ContainsFunc(found.Estimates, func(e fit.HurstEstimate) bool { return e.Err == nil })
		if answered || !strings.Contains(found.Warning, "not stationary") {
			t.Errorf("steps of mean %v give %+v", mean, found)
		}
	}
}

func TestDegenerateSeriesGiveReasonsAndNoNumbers(t *testing.T) {
	for reason, series := range map[string][]float64{
		"5 values":   {5, 5, 0, 0, 0},
		"2 values":   {1, 2},
		"the same":   slices.Repeat([]float64{7}, 500),
		"not finite": slices.Repeat([]float64{1, math.NaN()}, 500),
	} {
		_, err := fit.Hurst(series)
		testenv.Says(t, err, "cannot be estimated", reason)
	}
	for _, series := range [][]float64{
		slices.Repeat([]float64{0, 1}, 256),
		slices.Repeat([]float64{5, 5, 0, 0, 0}, 200),
		append(make([]float64, 999), 1e300, 0),
	} {
		found, err := fit.Hurst(series)
		testenv.Must(t, err)
		for _, e := range found.Estimates {
			if e.Err == nil && !(e.H.Value > 0 && e.H.Value < 1 && e.H.High-e.H.Low < 10) {
				t.Errorf("%v…: %s gives %+v", series[:5], e.Name, e.H)
			}
		}
	}
}

func TestTheGroupOfPicturesIsFoundAndRemoved(t *testing.T) {
	video := synth.Video{Rate: 1e5, FramesPerSecond: 25, Hurst: 0.8}
	var frames []float64
	for _, p := range testenv.Packets(t, video.Frames(0, 7200e9, synth.Random(1, "film"))) {
		frames = append(frames, float64(p.Bytes))
	}
	groups, period := fit.RemovePeriod(frames)
	testenv.Near(t, "period", float64(period), 12, 0)
	testenv.Near(t, "H of the groups", estimates(t, groups)[fit.LocalWhittle].Value, 0.8, 0.07)
	_, period = fit.RemovePeriod(noise(t, 5000, 0.8))
	testenv.Near(t, "period of noise", float64(period), 1, 0)
}

func TestTheNileHasItsPublishedHurstParameter(t *testing.T) {
	testenv.Near(t, "H", estimates(t, realSamples(t, "NileMin.txt"))[fit.Whittle].Value, 0.837, 0.0005)
}

// Short-range correlation raises Whittle's estimate, which uses all scales, and leaves the large scales at H = 0.5.
func TestOnlyEstimatorsThatDisagreeBringAWarning(t *testing.T) {
	series := noise(t, 1<<15, 0.5)
	white, err := fit.Hurst(series)
	testenv.Must(t, err)
	if white.Warning != "" {
		t.Errorf("white noise has the warning %q", white.Warning)
	}
	if !white.Agrees(fit.Estimate{Low: 0.4, High: 0.6}) || white.Agrees(fit.Estimate{Low: 0.7, High: 0.9}) {
		t.Error("white noise should agree with H = 0.5, and not with 0.8")
	}

	for i := 1; i < len(series); i++ {
		series[i] += 0.4 * series[i-1]
	}
	correlated, err := fit.Hurst(series)
	testenv.Must(t, err)
	if !strings.Contains(correlated.Warning, "disagree") {
		t.Errorf("correlated noise has the warning %q", correlated.Warning)
	}
}

// marked returns in how many of 20 series the intervals are rough.
func marked(t *testing.T, draw func(*rand.Rand) []float64) (count int) {
	t.Helper()
	for seed := range int64(20) {
		found, err := fit.Hurst(draw(synth.Random(seed, "marked")))
		testenv.Must(t, err)
		for _, e := range found.Estimates {
			if e.Err == nil && e.Name != fit.RescaledRange && e.H.Rough != (found.Doubt != "") {
				t.Errorf("%s is rough: %v, with the doubt %q", e.Name, e.H.Rough, found.Doubt)
			}
		}
		if found.Doubt != "" {
			count++
		}
	}
	return count
}

func TestIntervalsAreRoughUnlessTheSeriesIsLikeGaussianNoise(t *testing.T) {
	const n = 1024
	gaussian := func(rng *rand.Rand) []float64 {
		series, err := synth.Noise(n, 0.8, rng)
		testenv.Must(t, err)
		return series
	}
	independent := func(rng *rand.Rand) []float64 {
		series := make([]float64, n)
		for i := range series {
			series[i] = tail.Pareto{Shape: 1.5, Min: 1}.Draw(rng)
		}
		return series
	}
	// The sum of so many sources is near Gaussian, so only its spectrum gives it away.
	onOff := func(rng *rand.Rand) []float64 {
		series := make([]float64, n)
		for source := range 50 {
			for step, active := 0, source%2; step < n; active = 1 - active {
				end := min(step+int(tail.Pareto{Shape: 1.8, Min: 3}.Draw(rng)), n)
				floats.AddConst(float64(active), series[step:end])
				step = end
			}
		}
		return series
	}
	if count := marked(t, gaussian); count > 2 {
		t.Errorf("%d of 20 series of Gaussian noise are marked", count)
	}
	for name, draw := range map[string]func(*rand.Rand) []float64{"independent": independent, "on/off": onOff} {
		if count := marked(t, draw); count < 19 {
			t.Errorf("only %d of 20 %s series are marked", count, name)
		}
	}
}
