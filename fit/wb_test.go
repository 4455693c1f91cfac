package fit_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

// curveOf returns a tail on the usual levels, with the same number of excursions at each.
func curveOf(levels int, excursions int64, ccdf func(float64) float64) tail.Curve {
	curve := tail.Curve{{CCDF: 1, Excursions: excursions}}
	for k := range levels {
		level := 64 * math.Exp2(float64(k)/8)
		curve = append(curve, tail.Point{Level: level, CCDF: ccdf(level), Excursions: excursions})
	}
	return append(curve, tail.Point{Level: 64 * math.Exp2(float64(levels)/8)})
}

func TestWBRecoversItsLawAndIgnoresTheThinFarTail(t *testing.T) {
	want := tail.WB{C: 0.8, Eta: 0.02, Nu: 0.43}
	curve := curveOf(100, 50, want.At)
	for k := 90; k <= 100; k++ {
		curve[k].CCDF, curve[k].Excursions = curve[89].CCDF, 9
	}
	got, err := fit.WB(curve, 1024)
	testenv.Must(t, err)
	testenv.Near(t, "ν", got.Curve.Nu, want.Nu, 1e-6)
	testenv.Near(t, "η", got.Curve.Eta, want.Eta, 1e-6)
	testenv.Near(t, "C", got.Curve.C, want.C, 1e-5)
	if got.Levels != 57 || got.Weak || got.PowerLawBetter || got.TooHeavy() || got.TooLight() {
		t.Errorf("fit = %+v", got)
	}
	closest := 0.0
	for k := range len(curve) - 1 {
		closest = max(closest, curve[k].CCDF/got.Envelope.At(curve[k+1].Level))
	}
	testenv.Near(t, "the tail over the envelope, at its closest", closest, 1, 1e-12)
}

func TestWBFlagsWhatIsNoFinding(t *testing.T) {
	power, err := fit.WB(curveOf(60, 50, func(w float64) float64 { return math.Pow(w/10, -0.7) }), 0)
	if err != nil || !power.TooHeavy() || !power.PowerLawBetter || math.Abs(power.PowerLaw-0.7) > 1e-9 {
		t.Errorf("a power law gives %+v, %v", power, err)
	}
	light, err := fit.WB(curveOf(30, 3, func(w float64) float64 { return math.Exp(-w * w / 1e5) }), 500)
	if err != nil || !light.TooLight() || !light.Weak || light.Levels != 30 {
		t.Errorf("a Gaussian tail with little evidence gives %+v, %v", light, err)
	}
	_, err = fit.WB(curveOf(4, 50, func(w float64) float64 { return 1 / w }), 0)
	testenv.Says(t, err, "cannot be estimated", "4 of the levels")
	_, err = fit.WB(curveOf(40, 50, func(float64) float64 { return 0.3 }), 0)
	testenv.Says(t, err, "does not fall")
}

func TestTenBusyPeriodsAreEnoughEvidence(t *testing.T) {
	law := tail.WB{C: 0.8, Eta: 0.02, Nu: 0.43}
	for excursions, weak := range map[int64]bool{9: true, 10: false} {
		got, err := fit.WB(curveOf(50, excursions, law.At), 0)
		if err != nil || got.Weak != weak {
			t.Errorf("%d excursions give %+v, %v", excursions, got, err)
		}
	}
}

// If all blocks have the same tail, so has every resample, and each interval shrinks to the true value.
func TestResamplesOfEqualBlocksGiveTheLawBack(t *testing.T) {
	law := tail.WB{C: 0.8, Eta: 0.02, Nu: 0.5}
	curve := curveOf(60, 50, law.At)
	got, err := fit.WB(curve, 0)
	testenv.Must(t, err)
	got.Resample(slices.Repeat([]tail.Block{{Seconds: 2, Tail: curve}}, fit.Blocks), rand.New(rand.NewPCG(1, 2)))
	if got.Intervals == nil {
		t.Fatal("there are no intervals")
	}
	for want, e := range map[float64]fit.Estimate{
		law.C:                         got.Intervals.C,
		law.Eta:                       got.Intervals.Eta,
		law.Nu:                        got.Intervals.Nu,
		law.Eta / math.Pow(8, law.Nu): got.Intervals.EtaBits,
	} {
		testenv.Near(t, "the low end", e.Low, want, 1e-6*want)
		testenv.Near(t, "the high end", e.High, want, 1e-6*want)
	}
}

func TestTheVerdictGoesByWhichEndsOfItsRangeNuMayReach(t *testing.T) {
	for want, nu := range map[fit.Verdict]fit.Estimate{
		fit.WeibullTail:     {Value: 0.5, Low: 0.3, High: 0.7},
		fit.NotExponential:  {Value: 0.3, Low: fit.MinNu, High: 0.7},
		fit.NotPower:        {Value: 0.7, Low: 0.3, High: fit.MaxNu},
		fit.PowerTail:       {Value: fit.MinNu, Low: fit.MinNu, High: 0.3},
		fit.ExponentialTail: {Value: fit.MaxNu, Low: 0.7, High: fit.MaxNu},
		fit.Undecided:       {Value: 0.5, Low: fit.MinNu, High: fit.MaxNu},
	} {
		found := fit.WBFit{Curve: tail.WB{Nu: nu.Value}, Intervals: &fit.WBIntervals{Nu: nu}}
		if got := found.Verdict(); got != want {
			t.Errorf("ν = %+v gives %q, want %q", nu, got, want)
		}
	}
}
