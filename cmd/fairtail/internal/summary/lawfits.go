package summary

import (
	"fmt"
	"strings"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// lawFits describes the Pareto and Weibull laws that were fitted to one kind of a flow's values, such as its sizes.
func (p *page) lawFits(f *replay.Flow, fits *replay.ValueFits) {
	label, format := subjectStyle(f, fits.Subject)
	if fits.Zeros > 0 {
		leftOut := units.Count(fits.Zeros, "zero")
		if fits.Subject == replay.Samples {
			leftOut += " or negative"
		}
		p.detail(label, leftOut+" left out")
		label = ""
	}
	if err := fits.Pareto.Err; err != nil {
		p.detail(label, err.Error())
	} else {
		p.detail(label, describePareto(fits, format))
		p.detail("", describeRivals(fits.Rivals))
	}
	if fits.Weibull.Err == nil {
		p.detail("", describeWeibull(fits.Weibull.Fit, format))
	}
}

// subjectStyle returns what a kind of values is called, and how one of them is written.
func subjectStyle(f *replay.Flow, subject replay.Subject) (label string, format formatter) {
	item := "packet"
	if f.Frames {
		item = "frame"
	}
	switch subject {
	case replay.Sizes:
		return item + " sizes", units.Bytes
	case replay.Gaps:
		return item + " gaps", units.Seconds
	case replay.FlowSizes:
		return "flow sizes", units.Bytes
	case replay.Samples:
		return "tail", func(x float64) string { return fmt.Sprintf("%.6g", x) }
	default: // Bursts and silences.
		return string(subject) + "s", units.Seconds
	}
}

func describePareto(fits *replay.ValueFits, format formatter) string {
	shape, standardError := fits.Shape()
	alpha := shape.Value + 1 // the exponent of the density
	text := fmt.Sprintf("Pareto shape %s (α %.3g ± %.2g) from %s, %s; ",
		withInterval(shape, units.Number), alpha, standardError,
		format(fits.Pareto.Fit.Min), units.Count(fits.Pareto.Fit.Distance.N, "value"))
	switch {
	case fits.ParetoRejected():
		text += "a power law is rejected"
	case fits.Test == nil:
		text += "untested without --bootstrap"
	default:
		text += "a power law is plausible"
	}
	if fits.Test != nil {
		text += fmt.Sprintf(" (p %.2f)", fits.Test.P)
	}
	return text
}

var rivalNames = map[string]string{
	"weibull_tail":  "Weibull",
	"cutoff_pareto": "cut-off Pareto",
	"exponential":   "exponential",
	"lognormal":     "lognormal",
}

// describeRivals says which other laws fit the same tail better than the Pareto law, and which worse.
func describeRivals(rivals []fit.Rival) string {
	var better, undecided, worse []string
	for _, rival := range rivals {
		name := rivalNames[rival.Name]
		switch {
		case !rival.Decided():
			undecided = append(undecided, name)
		case rival.LogRatio > 0: // The Pareto law has the higher likelihood.
			worse = append(worse, name)
		default:
			better = append(better, name)
		}
	}
	var parts []string
	list := func(verdict string, names []string) {
		if len(names) > 0 {
			parts = append(parts, verdict+": "+strings.Join(names, ", "))
		}
	}
	list("better", better)
	list("no different", undecided)
	list("worse", worse)
	return "On that tail, " + strings.Join(parts, "; ")
}

func describeWeibull(weibull fit.WeibullFit, format formatter) string {
	text := fmt.Sprintf("Weibull of all values: shape %s, scale %s",
		withInterval(weibull.Shape, units.Number), format(weibull.Scale.Value))
	if weibull.Distance.Rejected() {
		text += "; rejected"
	}
	return text
}
