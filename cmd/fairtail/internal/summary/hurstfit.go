package summary

import (
	"fmt"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

const estimatorWidth = 15

var estimatorNames = map[string]string{
	fit.Whittle:       "Whittle",
	fit.LocalWhittle:  "local Whittle",
	fit.Wavelet:       "wavelet",
	fit.VarianceTime:  "variance–time",
	fit.RescaledRange: "R/S",
}

// hurstFit gives the Hurst parameter by each estimator.
func (p *page) hurstFit(m *replay.Memory) {
	if err := whyNoHurst(m); err != nil {
		p.detail("Hurst", err.Error())
		return
	}
	p.detail("Hurst", describeSeries(m))
	for _, e := range m.Fit.Estimates {
		var text string
		if e.Err != nil {
			text = "none: " + unfitReason(e.Err)
		} else {
			text = withInterval(e.H, decimals(3))
		}
		prefix := fmt.Sprintf("%*s%-*s", detailIndent, "", estimatorWidth, estimatorNames[e.Name])
		p.wrap(prefix, detailIndent+estimatorWidth, text)
	}
	if m.Fit.Doubt != "" {
		p.detail("", "These intervals are rough, because "+m.Fit.Doubt+".")
	}
}

// whyNoHurst returns nil if any estimator has an estimate.
// If each failed for a reason of its own, that of local Whittle stands for all.
func whyNoHurst(m *replay.Memory) error {
	if m.Err != nil {
		return m.Err
	}
	var reason error
	for _, e := range m.Fit.Estimates {
		if e.Err == nil {
			return nil
		}
		if e.Name == fit.LocalWhittle {
			reason = e.Err
		}
	}
	return reason
}

// describeSeries says what the estimators were given.
func describeSeries(m *replay.Memory) string {
	switch {
	case m.Period > 0:
		return fmt.Sprintf("of %s of %d frames, summed to remove the group-of-pictures period",
			units.Count(m.Values, "group"), m.Period)
	case m.Step > 0:
		return fmt.Sprintf("of the bytes in %s of %s", units.Count(m.Values, "step"), units.Seconds(m.Step))
	default:
		return "of " + units.Count(m.Values, "value")
	}
}
