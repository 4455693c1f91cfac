package replay_test

import (
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
)

func TestAFitMarksTheNuOfHeavyTailedBurstsAsRough(t *testing.T) {
	for model, rough := range map[string]bool{
		"fgn: {rate: 720kbit, deviation: 200kbit, hurst: 0.7, interval: 20ms}":                false,
		"bursts: {size: {pareto: {shape: 1.8, min: 200B}}, gap: {exponential: {mean: 20ms}}}": true,
	} {
		r, err := replay.Fit(t.Context(), parse(t, "{duration: 400s, flows: [{name: f, "+model+"}]}"), replay.Options{})
		testenv.Must(t, err)
		if nu := r.Flows[0].Fits.Backlogs[0].Fit.Intervals.Nu; nu.Rough != rough {
			t.Errorf("%s: ν is %+v", model, nu)
		}
	}
}
