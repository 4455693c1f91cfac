package summary

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// fullFits is how many flows a summary of fits describes.
const fullFits = 3

// Fit describes the fits of a run.
func Fit(r *replay.Result) string {
	var p page
	p.inputs(r)
	p.link(r)
	flows := shown(r)
	if len(flows) > fullFits {
		flows = flows[:fullFits-1]
	}
	rest := countFlows(r, func(f *replay.Flow) bool { return f.Fits != nil }) - len(flows)
	if r.Link.Fits != nil {
		flows = append(flows, &r.Link)
	}
	for _, f := range flows {
		p.line("")
		p.wrap(flowName(f)+": ", 4, fmt.Sprintf("%s, %s", units.Count(f.Packets, "packet"), units.Rate(measuredRate(r, f))))
		if f.Fits == nil {
			p.detail("", "not tracked")
		} else {
			p.fits(f)
		}
	}
	if p.line(""); rest > 0 {
		p.line("… and %s in fits.parquet", units.Count(rest, "more flow"))
	}
	p.paragraph("Key", "The backlog is the flow's alone at its share of the link: P{above w bytes} ≈ C·exp(−η·w^ν), and H = 1 − ν/2. "+
		"The envelope's C covers the whole trace, and makes the arrivals WBB at that rate. %s", intervalKey)
	if r.Models() != nil && r.Dir != "" {
		p.paragraph("Models", "model.yaml has the on/off sources as a scenario of one day.")
	}
	p.files(r.Dir)
	return p.String()
}

const intervalKey = "Brackets are 95% intervals; ~ marks a rough one. Those of Pareto and Weibull laws take the values as independent."

// Samples describes the fits to a column of numbers.
func Samples(r *replay.Result) string {
	var p page
	f := &r.Flows[0]
	p.paragraph("Input", "%s, %s", describe(r.Inputs[0]), units.Count(f.Fits.Values[0].Seen, "value"))
	p.line("")
	p.fits(f)
	p.line("")
	p.paragraph("Key", "α is the density's exponent, one more than the Pareto shape. H takes the values in the file's order. %s", intervalKey)
	p.files(r.Dir)
	return p.String()
}

func (p *page) fits(f *replay.Flow) {
	for _, b := range f.Fits.Backlogs {
		p.backlogFit(b)
	}
	if f.Fits.Memory != nil {
		p.memory(f.Fits.Memory)
	}
	of := "packet"
	if f.Frames {
		of = "frame"
	}
	for i := range f.Fits.Values {
		switch v := &f.Fits.Values[i]; v.Subject {
		case replay.Sizes:
			p.valueFits(of+" sizes", v, units.Bytes)
		case replay.FlowSizes:
			p.valueFits("flow sizes", v, units.Bytes)
		case replay.Samples:
			p.valueFits("tail", v, func(x float64) string { return fmt.Sprintf("%.6g", x) })
		case replay.Gaps:
			p.valueFits(of+" gaps", v, units.Seconds)
		default:
			p.valueFits(string(v.Subject)+"s", v, units.Seconds)
		}
	}
	if s := f.Fits.Source; s != nil && s.Err != nil {
		p.detail("on/off", s.Err.Error())
	} else if s != nil {
		p.detail("on/off", fmt.Sprintf("bursts of %s at %s, silences of %s; a gap above %s ends a burst", units.Seconds(s.Fit.Active.Law().Mean()),
			units.Rate(s.Fit.Peak), units.Seconds(s.Fit.Idle.Law().Mean()), units.Seconds(s.Fit.Threshold)))
	}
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
func tailIndex(b replay.BacklogFit, withIntervals bool) string {
	f, mark := b.Fit, ""
	if f.Weak {
		mark = "*" // the run's warning explains it
	}
	var text string
	switch h, _ := b.Hurst(); {
	case b.Err != nil:
		return fmt.Sprintf("no ν or H (%s)", reason(b.Err))
	case f.TooHeavy():
		text = fmt.Sprintf("no ν%s or H: the tail is heavier than Weibull", mark)
	case f.TooLight():
		text = fmt.Sprintf("ν ≥1%s, H ≤0.5", mark)
	case withIntervals && f.Intervals != nil:
		text = fmt.Sprintf("ν %s, H %s", interval(f.Intervals.Nu, decimals(3)), interval(h, decimals(2)))
	default:
		text = fmt.Sprintf("ν %.3f%s, H %.2f", f.Curve.Nu, mark, f.Curve.Hurst())
	}
	if f.PowerLawBetter {
		text += fmt.Sprintf("; a power law of exponent %.3g fits better", f.PowerLaw)
	}
	return text
}

func (p *page) backlogFit(b replay.BacklogFit) {
	f := b.Fit
	p.detail("backlog", fmt.Sprintf("at %s (load %s): %s", units.Rate(b.Rate), units.Number(b.Load), tailIndex(b, true)))
	if b.Err != nil {
		return
	}
	if !f.TooHeavy() {
		c, eta := units.Number(f.Curve.C), units.Number(f.Curve.Eta)
		if f.Intervals != nil {
			c, eta = interval(f.Intervals.C, units.Number), interval(f.Intervals.Eta, units.Number)
		}
		text := fmt.Sprintf("C %s, η %s (%.3g for bits), from %s", c, eta, f.Curve.Scaled(8).Eta, units.Count(f.Levels, "level"))
		if f.Envelope.C > 0 {
			text += fmt.Sprintf("; the envelope's C is %.3g", f.Envelope.C)
		}
		p.detail("", text)
	}
	p.detail("", fmt.Sprintf("The tail is %s.", f.Verdict()))
}

func decimals(n int) func(float64) string {
	return func(x float64) string { return fmt.Sprintf("%.*f", n, x) }
}

func interval(e fit.Estimate, format func(float64) string) string {
	mark := ""
	if e.Rough {
		mark = "~"
	}
	return fmt.Sprintf("%s %s[%s, %s]", format(e.Value), mark, format(e.Low), format(e.High))
}

var estimatorNames = map[string]string{
	fit.Whittle: "Whittle", fit.LocalWhittle: "local Whittle", fit.Wavelet: "wavelet", fit.VarianceTime: "variance–time", fit.RescaledRange: "R/S",
}

func (p *page) memory(m *replay.Memory) {
	if m.Err == nil && !slices.ContainsFunc(m.Fit.Estimates, func(e fit.HurstEstimate) bool { return e.Err == nil }) {
		m = &replay.Memory{Fitted: replay.Fitted[fit.HurstFit]{Err: m.Fit.Estimates[1].Err}}
	}
	if m.Err != nil {
		p.detail("Hurst", m.Err.Error())
		return
	}
	text := "of " + units.Count(m.Values, "value")
	if m.Period > 0 {
		text = fmt.Sprintf("of %s of %d frames, summed to remove the group-of-pictures period", units.Count(m.Values, "group"), m.Period)
	} else if m.Step > 0 {
		text = fmt.Sprintf("of the bytes in %s of %s", units.Count(m.Values, "step"), units.Seconds(m.Step))
	}
	p.detail("Hurst", text)
	for _, e := range m.Fit.Estimates {
		if text = interval(e.H, decimals(3)); e.Err != nil {
			text = "none: " + reason(e.Err)
		}
		p.wrap(fmt.Sprintf("%16s%-15s", "", estimatorNames[e.Name]), 31, text)
	}
}

var rivalNames = map[string]string{"weibull_tail": "Weibull", "cutoff_pareto": "cut-off Pareto", "exponential": "exponential", "lognormal": "lognormal"}

func (p *page) valueFits(label string, fits *replay.ValueFits, format func(float64) string) {
	if fits.Zeros > 0 {
		what := units.Count(fits.Zeros, "zero")
		if fits.Subject == replay.Samples {
			what += " or negative"
		}
		p.detail(label, what+" left out")
		label = ""
	}
	if err := fits.Pareto.Err; err != nil {
		p.detail(label, err.Error())
	} else {
		p.pareto(label, fits, format)
	}
	if weibull := fits.Weibull.Fit; fits.Weibull.Err == nil {
		text := fmt.Sprintf("Weibull of all values: shape %s, scale %s", interval(weibull.Shape, units.Number), format(weibull.Scale.Value))
		if weibull.Distance.Rejected() {
			text += "; rejected"
		}
		p.detail("", text)
	}
}

func (p *page) pareto(label string, fits *replay.ValueFits, format func(float64) string) {
	shape, standardError := fits.Shape()
	text := fmt.Sprintf("Pareto shape %s (α %.3g ± %.2g) from %s, %s; ", interval(shape, units.Number), shape.Value+1, standardError,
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
	p.detail(label, text)
	groups := make(map[string][]string)
	for _, rival := range fits.Rivals {
		group := "no different"
		if rival.Decided() && rival.LogRatio > 0 {
			group = "worse"
		} else if rival.Decided() {
			group = "better"
		}
		groups[group] = append(groups[group], rivalNames[rival.Name])
	}
	var parts []string
	for _, group := range []string{"better", "no different", "worse"} {
		if len(groups[group]) > 0 {
			parts = append(parts, group+": "+strings.Join(groups[group], ", "))
		}
	}
	p.detail("", "On that tail, "+strings.Join(parts, "; "))
}
