package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/tail"
)

// inputSystem stands in the system column for fits to a flow's own packets, which no system changes.
const inputSystem = "input"

// fitList collects the rows of one flow.
type fitList struct {
	rows    []results.FitRow
	current results.FitRow // the columns that the next rows share
}

func (r *Result) fitRows(yield func(results.FitRow) bool) {
	for i := range len(r.Flows) + 1 {
		flow := r.flow(i)
		if flow.Fits == nil {
			continue
		}
		list := fitList{current: results.FitRow{Flow: flow.Name}}
		for _, b := range flow.Fits.Backlogs {
			list.backlog(Alone, b)
		}
		for _, m := range flow.Measured {
			if found, ok := flow.Fits.OnLink[m.System]; ok {
				list.backlog(m.System, BacklogFit{Fitted: found, Load: r.Load})
			}
		}
		list.current.System, list.current.Load = inputSystem, nil
		for _, values := range flow.Fits.Values {
			list.values(flow.Frames, values)
		}
		if flow.Fits.Memory != nil {
			list.memory(flow.Fits.Memory)
		}
		if flow.Fits.Source != nil {
			list.source(*flow.Fits.Source)
		}
		for _, row := range list.rows {
			if !yield(row) {
				return
			}
		}
	}
}

// model starts the rows of a model. If it has no fit, its main parameter gets a null and the reason.
func (l *fitList) model(name, main string, err error, notes ...string) bool {
	l.current.Model, l.current.Note = name, strings.Join(notes, "; ")
	if err != nil {
		row := l.current
		row.Parameter, row.Note = main, err.Error()
		l.rows = append(l.rows, row)
	}
	return err == nil
}

func (l *fitList) value(parameter string, value float64) {
	row := l.current
	row.Parameter, row.Value = parameter, &value
	l.rows = append(l.rows, row)
}

func (l *fitList) estimate(parameter string, e fit.Estimate) {
	if l.value(parameter, e.Value); e.Low == e.High {
		return
	}
	row := &l.rows[len(l.rows)-1]
	if row.Low, row.High = &e.Low, &e.High; e.Rough {
		row.Note = strings.TrimPrefix(row.Note+"; the interval is rough", "; ")
	}
}

func (l *fitList) wb(law tail.WB, eta string) {
	l.value("c", law.C)
	l.value(eta, law.Eta)
	l.value(eta+"_bits", law.Scaled(8).Eta)
	l.value("nu", law.Nu)
}

func (l *fitList) backlog(system System, b BacklogFit) {
	if l.current.System, l.current.Subject, l.current.Load = string(system), "backlog", nil; b.Load > 0 {
		l.current.Load = &b.Load
	}
	f := b.Fit
	notes := []string{fmt.Sprintf("%d levels", f.Levels)}
	if f.Weak {
		notes = append(notes, "weak: too few busy periods")
	}
	if f.TooHeavy() {
		notes = append(notes, "nu is at its lower limit: the tail is heavier than Weibull")
	} else if f.TooLight() {
		notes = append(notes, "nu is at its upper limit: the tail is exponential or lighter")
	}
	if f.PowerLawBetter {
		notes = append(notes, fmt.Sprintf("a power law of exponent %.3g fits better", f.PowerLaw))
	}
	if system != Alone {
		if l.model("wb", "nu", b.Err, notes...) {
			l.wb(f.Curve, "eta")
		}
		return
	}
	if !l.model("wb", "nu", b.Err, append(notes, "the tail is "+string(f.Verdict()))...) {
		return
	}
	if in := f.Intervals; in == nil {
		l.wb(f.Curve, "eta")
	} else {
		l.estimate("c", in.C)
		l.estimate("eta", in.Eta)
		l.estimate("eta_bits", in.EtaBits)
		l.estimate("nu", in.Nu)
	}
	if h, ok := b.Hurst(); ok {
		l.estimate("hurst", h)
	}
	l.value("rms_error", f.Errors.Weibull)
	var err error
	if f.Envelope.C == 0 {
		err = &fit.UnfitError{Reason: "the far tail lies too high above the curve for any C"}
	}
	if l.model("wb_envelope", "c", err, notes...) {
		l.wb(f.Envelope, "eta")
		l.model("wbb", "", nil, notes...)
		l.value("rho", float64(b.Rate))
		l.wb(f.Envelope, "mu")
	}
	l.model("exponential", "", nil)
	l.value("c", f.Exponential.C)
	l.value("eta", f.Exponential.Eta)
	l.value("rms_error", f.Errors.Exponential)
	l.model("power_law", "", nil)
	l.value("exponent", f.PowerLaw)
	l.value("rms_error", f.Errors.PowerLaw)
}

func (l *fitList) values(frames bool, fits ValueFits) {
	l.current.Subject = string(fits.Subject)
	var notes []string
	if frames {
		notes = append(notes, "of frames")
	}
	if int64(fits.Sampled) < fits.Seen {
		notes = append(notes, fmt.Sprintf("a seeded sample of %d from %d values", fits.Sampled, fits.Seen))
	}
	if fits.Zeros > 0 {
		notes = append(notes, fmt.Sprintf("%d zeros left out", fits.Zeros))
	}
	judged := func(rejected bool, distance fit.Distance) []string {
		if rejected {
			return append(slices.Clip(notes), fmt.Sprintf("rejected: Kolmogorov-Smirnov distance %.3g", distance.Value))
		}
		return notes
	}
	if p := fits.Pareto.Fit; l.model("pareto", "shape", fits.Pareto.Err, judged(fits.ParetoRejected(), p.Distance)...) {
		shape, standardError := fits.Shape()
		l.estimate("shape", shape)
		l.estimate("alpha", fit.Estimate{Value: shape.Value + 1, Low: shape.Low + 1, High: shape.High + 1, Rough: shape.Rough})
		l.value("shape_se", standardError)
		if fits.Test == nil {
			l.value("min", p.Min)
		} else {
			l.estimate("min", fits.Test.Min)
			l.value("p", fits.Test.P)
		}
		l.value("n_tail", float64(p.Distance.N))
		l.value("distance", p.Distance.Value)
	}
	if w := fits.Weibull.Fit; l.model("weibull", "shape", fits.Weibull.Err, judged(w.Distance.Rejected(), w.Distance)...) {
		l.estimate("shape", w.Shape)
		l.estimate("scale", w.Scale)
		l.value("distance", w.Distance.Value)
	}
	for _, rival := range fits.Rivals {
		l.model(rival.Name, "", nil, "from the Pareto law's min; a log_ratio above 0 speaks for Pareto")
		for _, p := range rival.Parameters {
			l.value(p.Name, p.Value)
		}
		l.value("log_ratio", rival.LogRatio)
		l.value("p", rival.P)
	}
}

// ParetoRejected reports whether the data rule the Pareto law out: by the bootstrap if there was one, and else by a lenient test.
func (v *ValueFits) ParetoRejected() bool {
	if v.Test != nil {
		return v.Test.P <= 0.1
	}
	return v.Pareto.Fit.Distance.Rejected()
}

// Shape returns the Pareto shape and its standard error, from the bootstrap if there was one.
func (v *ValueFits) Shape() (fit.Estimate, float64) {
	if v.Test != nil {
		return v.Test.Shape, v.Test.ShapeError
	}
	return v.Pareto.Fit.Shape, v.Pareto.Fit.StandardError
}

func (m *Memory) subject() string {
	if m.Step == 0 && m.Values > 0 {
		return string(Samples)
	}
	return "rate"
}

func (l *fitList) memory(m *Memory) {
	l.current.Subject = m.subject()
	notes := []string{fmt.Sprintf("%d values", m.Values)}
	if m.Step > 0 {
		notes[0] += fmt.Sprintf(" of %.4g s", m.Step)
	}
	if m.Period > 0 {
		notes = append(notes, fmt.Sprintf("the group of pictures is removed by summing %d frames", m.Period))
	}
	if m.Fit.Warning != "" {
		notes = append(notes, m.Fit.Warning)
	}
	l.model("hurst", fit.Whittle, m.Err)
	for _, e := range m.Fit.Estimates {
		if l.model("hurst", e.Name, e.Err, notes...) {
			l.estimate(e.Name, e.H)
		}
	}
}

func (l *fitList) source(s Fitted[Source]) {
	if l.current.Subject = string(Bursts); l.model("onoff", "peak", s.Err) {
		l.value("peak", float64(s.Fit.Peak))
		l.value("mean_active", s.Fit.Active.Law().Mean())
		l.value("mean_idle", s.Fit.Idle.Law().Mean())
		l.value("threshold", s.Fit.Threshold)
	}
}

func (r *Result) diagnosticRows(yield func(results.DiagnosticRow) bool) {
	var rows []results.DiagnosticRow
	for i := range len(r.Flows) + 1 {
		flow := r.flow(i)
		if flow.Fits == nil {
			continue
		}
		add := func(subject, plot string, points []fit.PlotPoint) {
			for _, p := range points {
				row := results.DiagnosticRow{Flow: flow.Name, Subject: subject, Plot: plot, X: p.X, Y: p.Y.Value}
				if p.Y.Low < p.Y.High {
					row.Low, row.High = &p.Y.Low, &p.Y.High
				}
				rows = append(rows, row)
			}
		}
		for _, b := range flow.Fits.Backlogs[min(len(flow.Fits.Backlogs), 1):] {
			for _, p := range b.Tail {
				rows = append(rows, results.DiagnosticRow{Flow: flow.Name, Subject: "backlog", Plot: "tail", Load: &b.Load, X: p.Level, Y: p.CCDF, Excursions: &p.Excursions})
			}
		}
		for _, values := range flow.Fits.Values {
			add(string(values.Subject), "tail", values.Tail)
			add(string(values.Subject), "hill", values.Hill)
		}
		if m := flow.Fits.Memory; m != nil {
			for _, e := range m.Fit.Estimates {
				add(m.subject(), e.Name, e.Plot)
			}
		}
	}
	slices.Values(rows)(yield)
}
