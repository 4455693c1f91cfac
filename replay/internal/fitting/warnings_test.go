package fitting

import (
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/result"
)

func TestABacklogsHurstParameterIsDoubtedOnlyIfTheRatesDiffers(t *testing.T) {
	for ofRate, want := range map[float64][]result.WarningCode{0.8: nil, 0.55: {result.WarnHurst}} {
		var backlog result.BacklogFit
		backlog.Fit.Curve.Nu = 0.4 // H = 0.8
		memory := new(result.Memory)
		memory.Fit.Estimates = []fit.HurstEstimate{{H: fit.Estimate{Value: ofRate, Low: ofRate, High: ofRate}}}
		fits := &result.Fits{Backlogs: []result.BacklogFit{backlog}, Memory: memory}
		r := &result.Result{Flows: []result.Flow{{Fits: fits}}}
		WarnOfHurst(r)
		if !slices.Equal(r.WarningCodes, want) {
			t.Errorf("with H = %g from the rate, the warnings are %q", ofRate, r.Warnings)
		}
	}
}
