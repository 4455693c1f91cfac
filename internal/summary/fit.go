package summary

import (
	"errors"
	"fmt"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// Fit describes the fits of a run.
func Fit(r *replay.Result) string {
	var p page
	p.inputs(r)
	p.link(r)
	flows := shown(r)
	for _, f := range flows {
		p.line("")
		p.wrap(f.Name+": ", 4, fmt.Sprintf("%s, %s", units.Count(f.Packets, "packet"), units.Rate(measuredRate(r, f))))
		if f.Fits == nil {
			p.detail("", "not tracked")
			continue
		}
		p.backlogFit(f)
		of := "packet"
		if f.Frames {
			of = "frame"
		}
		p.valueFits(of+" sizes", f.Fits.Sizes, units.Bytes)
		p.valueFits(of+" gaps", f.Fits.Gaps, units.Seconds)
	}
	p.line("")
	if rest := countFlows(r, func(f *replay.Flow) bool { return f.Fits != nil }) - len(flows); rest > 0 {
		p.line("… and %s in fits.parquet", units.Count(rest, "more flow"))
	}
	p.paragraph("Key", "The backlog is the flow's alone at its share of the link: P{above w bytes} ≈ C·exp(−η·w^ν). "+
		"With the envelope's C the curve covers the whole trace. Brackets are 95%% intervals for independent values. "+
		"A rejected law is too far from the data (Kolmogorov–Smirnov, 5%%).")
	p.files(r.Dir)
	return p.String()
}

func (p *page) detail(label, text string) {
	const width = 16
	p.wrap(fmt.Sprintf("  %-*s", width-2, label), width, text)
}

func reason(err error) string {
	if unfit := (*fit.UnfitError)(nil); errors.As(err, &unfit) {
		return unfit.Reason
	}
	return err.Error()
}

// tailIndex gives ν and H, or says why they are no finding.
func tailIndex(fitted replay.Fitted[fit.WBFit]) string {
	f, mark := fitted.Fit, ""
	if f.Weak {
		mark = "*" // the run's warning explains it
	}
	var text string
	switch {
	case fitted.Err != nil:
		return fmt.Sprintf("no ν or H (%s)", reason(fitted.Err))
	case f.TooHeavy():
		text = fmt.Sprintf("no ν%s or H: the tail is heavier than Weibull", mark)
	case f.TooLight():
		text = fmt.Sprintf("ν ≥1%s, H ≤0.5", mark)
	default:
		text = fmt.Sprintf("ν %.3f%s, H %.2f", f.Curve.Nu, mark, f.Curve.Hurst())
	}
	if f.PowerLawBetter {
		text += fmt.Sprintf("; a power law of exponent %.3g fits better", f.PowerLaw)
	}
	return text
}

func (p *page) backlogFit(flow *replay.Flow) {
	f := flow.Fits.Backlog
	p.detail("backlog", fmt.Sprintf("at %s: %s", units.Rate(flow.Share), tailIndex(f)))
	if f.Err != nil || f.Fit.TooHeavy() {
		return
	}
	text := fmt.Sprintf("C %.3g, η %.3g, from %s", f.Fit.Curve.C, f.Fit.Curve.Eta, units.Count(f.Fit.Levels, "level"))
	if f.Fit.Envelope.C > 0 {
		text += fmt.Sprintf("; the envelope's C is %.3g", f.Fit.Envelope.C)
	}
	p.detail("", text)
}

func interval(e fit.Estimate, format func(float64) string) string {
	return fmt.Sprintf("%s [%s, %s]", format(e.Value), format(e.Low), format(e.High))
}

func verdict(d fit.Distance) string {
	if d.Rejected() {
		return "; rejected"
	}
	return ""
}

func (p *page) valueFits(label string, fits replay.ValueFits, format func(float64) string) {
	if fits.Zeros > 0 {
		p.detail(label, units.Count(fits.Zeros, "zero")+" left out")
		label = ""
	}
	if err := fits.Pareto.Err; err != nil {
		p.detail(label, err.Error())
		return
	}
	pareto, weibull := fits.Pareto.Fit, fits.Weibull.Fit
	p.detail(label, fmt.Sprintf("Pareto shape %s from %s, %s%s",
		interval(pareto.Shape, units.Number), format(pareto.Min), units.Count(pareto.Distance.N, "value"), verdict(pareto.Distance)))
	p.detail("", fmt.Sprintf("Weibull shape %s, scale %s%s",
		interval(weibull.Shape, units.Number), format(weibull.Scale.Value), verdict(weibull.Distance)))
}
