package markov_test

import (
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/markov"
)

var powerLaw = tail.Pareto{Shape: 1.5, Min: 1}

func heavyBursts() markov.Heavy { return markov.Heavy{Mean: 0.2, Bursts: powerLaw} }

func heavySource(peak float64) markov.Heavy {
	p := 0.2 / peak
	idle := tail.Exponential{Scale: powerLaw.Mean() * (1 - p) / p}
	return markov.Heavy{Mean: 0.2, Source: &theory.Source{Peak: peak, Active: powerLaw, Idle: idle}}
}

// beside puts the two-state source, whose mean rate is 0.3, on a link of the rate 1.
func beside(heavy markov.Heavy, guaranteed float64) markov.Pair {
	return markov.Pair{Rate: 1, Guaranteed: guaranteed, LightMean: 0.3, Light: twoStates(), Heavy: heavy}
}

func TestALightFlowBesideAHeavyOneInAllCases(t *testing.T) {
	const x = 40
	alone := 0.6 * math.Exp(-0.5*x)
	for name, c := range map[string]struct {
		guaranteed, want float64
		heavy            markov.Heavy
	}{
		"bursts":          {0.5, alone * 0.2 / 0.5 * powerLaw.Residual(x/0.25*0.3), heavyBursts()},
		"a low peak":      {0.5, alone * (0.2 / 0.6) * powerLaw.Residual(x/0.25*0.3/0.4), heavySource(0.6)},
		"a high peak":     {0.5, alone * 0.9 * 0.2 / 0.5 * powerLaw.Residual(x/0.25*0.3/1.8), heavySource(2)},
		"induced, bursts": {0.25, 0.2 / 0.5 * powerLaw.Residual(x/0.05*0.55), heavyBursts()},
		"induced, on/off": {0.25, 0.9 * 0.2 / 0.5 * powerLaw.Residual(x/0.05*0.55/1.8), heavySource(2)},
	} {
		asymptote, induced, err := beside(c.heavy, c.guaranteed).Asymptote()
		testenv.Must(t, err)
		testenv.Near(t, name, asymptote(x), c.want, 1e-8*c.want)
		if induced != (c.guaranteed < 0.3) {
			t.Errorf("%s: induced is %v", name, induced)
		}
	}
}

func TestTheHeavyFlowMustQueueAndBeStableOnItsGuarantee(t *testing.T) {
	_, _, err := beside(heavySource(0.4), 0.5).Asymptote()
	testenv.Says(t, err, "never queues")
	_, _, err = beside(markov.Heavy{Mean: 0.5, Bursts: powerLaw}, 0.5).Asymptote()
	testenv.Says(t, err, "mean rate is not below its guaranteed rate")
}
