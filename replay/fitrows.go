package replay

import (
	"fmt"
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
	for i := range r.Flows {
		flow := &r.Flows[i]
		if flow.Fits == nil {
			continue
		}
		list := fitList{current: results.FitRow{Flow: flow.Name}}
		list.backlog(flow.Fits.Backlog)
		list.values("size", flow.Frames, flow.Fits.Sizes)
		list.values("gap", flow.Frames, flow.Fits.Gaps)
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
	l.value(parameter, e.Value)
	row := &l.rows[len(l.rows)-1]
	row.Low, row.High = &e.Low, &e.High
}

func (l *fitList) wb(law tail.WB) {
	l.value("c", law.C)
	l.value("eta", law.Eta)
	l.value("nu", law.Nu)
}

func (l *fitList) backlog(fitted Fitted[fit.WBFit]) {
	l.current.System, l.current.Subject = string(Alone), "backlog"
	f := fitted.Fit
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
	if !l.model("wb", "nu", fitted.Err, notes...) {
		return
	}
	l.wb(f.Curve)
	var err error
	if f.Envelope.C == 0 {
		err = &fit.UnfitError{Reason: "the far tail lies too high above the curve for any C"}
	}
	if l.model("wb_envelope", "c", err, notes...) {
		l.wb(f.Envelope)
	}
	if f.PowerLawBetter {
		l.model("power_law", "", nil, notes...)
		l.value("exponent", f.PowerLaw)
	}
}

func (l *fitList) values(subject string, frames bool, fits ValueFits) {
	l.current.System, l.current.Subject = inputSystem, subject
	notes := func(distance fit.Distance) (notes []string) {
		if frames {
			notes = append(notes, "of frames")
		}
		if int64(fits.Sampled) < fits.Seen {
			notes = append(notes, fmt.Sprintf("a seeded sample of %d from %d values", fits.Sampled, fits.Seen))
		}
		if fits.Zeros > 0 {
			notes = append(notes, fmt.Sprintf("%d zeros left out", fits.Zeros))
		}
		if distance.Rejected() {
			notes = append(notes, fmt.Sprintf("rejected: Kolmogorov-Smirnov distance %.3g", distance.Value))
		}
		return notes
	}
	if p := fits.Pareto.Fit; l.model("pareto", "shape", fits.Pareto.Err, notes(p.Distance)...) {
		l.estimate("shape", p.Shape)
		l.value("min", p.Min)
		l.value("n_tail", float64(p.Distance.N))
	}
	if w := fits.Weibull.Fit; l.model("weibull", "shape", fits.Weibull.Err, notes(w.Distance)...) {
		l.estimate("shape", w.Shape)
		l.estimate("scale", w.Scale)
	}
}
