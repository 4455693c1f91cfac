package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/result"
)

// This file puts fits into words and into a table. fitcharts.go and diagnostics.go draw them.

// memorySubjects are the series whose Hurst parameter is estimated: a flow's rate, or a column of numbers.
var memorySubjects = []string{"rate", "samples"}

func fitFindings(r *stored.Result) []string {
	flows := first(r.Tracked(), fewFlows)
	if len(r.Link.Fits) > 0 {
		flows = append(flows, r.Link)
	}
	var sentences []string
	for _, f := range flows {
		parts := nonEmpty(aboutForecast(f), aboutTail(f), aboutPareto(f), aboutHurst(f), aboutStandIn(f))
		text := strings.Join(parts, " ")
		if text == "" {
			text = "Nothing can be estimated; the table says why."
		}
		sentences = append(sentences, flowName(f.Name)+": "+text)
	}
	return sentences
}

// aboutTail words the one ν of a flow's backlog alone.
func aboutTail(f *stored.Flow) string {
	nu := f.BestNu()
	switch {
	case nu.Model == "":
		return ""
	case nu.Value == nil:
		return fmt.Sprintf("Its backlog has no fit (%s).", nu.Note)
	}
	text := "Alone, it has ν " + markedNu(nu)
	if nu.Low != nil {
		text += fmt.Sprintf(" [%s, %s]", number(*nu.Low), number(*nu.High))
	}
	if hurst := f.Fit(stored.Backlog, "best", "hurst"); hurst.Value != nil {
		text += fmt.Sprintf(" and H %.2f", *hurst.Value)
	}
	source := nuSource(nu)
	text += ", " + summary.NuSource(source)
	if nu.Has(results.FitWeak) {
		return text + "; that is too weak to compute with."
	}
	if source == result.NuByLeastSquares {
		return fmt.Sprintf("%s. Its tail is %s.", text, f.Nu().Verdict())
	}
	return text + "."
}

func nuSource(nu results.FitRow) result.NuSource {
	for _, source := range []result.NuSource{result.NuByScaling, result.NuByModel, result.NuBySlope} {
		if nu.Has(results.SourceCode(string(source))) {
			return source
		}
	}
	return result.NuByLeastSquares
}

// markedNu writes a fitted ν, with ≤ or ≥ if it lies at a limit of the search, and with * if the fit is weak.
func markedNu(nu results.FitRow) string {
	text := units.Number(*nu.Value)
	switch {
	case *nu.Value <= fit.MinNu:
		text = "≤" + text
	case *nu.Value >= fit.MaxNu:
		text = "≥" + text
	}
	if nu.Has(results.FitWeak) {
		text += "*"
	}
	return text
}

// aboutPareto words the Pareto fit to a column of numbers.
func aboutPareto(f *stored.Flow) string {
	shape := f.Fit("samples", "pareto", "shape")
	if shape.Value == nil {
		return ""
	}
	verdict := "The data do not rule it out."
	if shape.Has(results.FitRejected) {
		verdict = "The data reject it."
	}
	return fmt.Sprintf("The best Pareto tail starts at %s and has shape %s. %s",
		number(f.Value("samples", "pareto", "min")), withInterval(shape), verdict)
}

func aboutHurst(f *stored.Flow) string {
	if f.Fit(stored.Backlog, "best", "hurst").Value != nil {
		return "" // That is the flow's one H, and the table has the others.
	}
	var estimates []string
	for _, subject := range memorySubjects {
		for _, estimator := range []string{fit.Whittle, fit.Wavelet} {
			if h := f.Fit(subject, "hurst", estimator); h.Value != nil {
				estimates = append(estimates, withInterval(h)+" by "+estimator)
			}
		}
	}
	if len(estimates) == 0 {
		return ""
	}
	return "Its Hurst parameter is " + list(estimates) + "."
}

var (
	mainModels      = []string{"wb", "wb_envelope", "wb_scaling", "pareto", "weibull", "hurst"}
	minorParameters = []string{"alpha", "shape_se", "distance", "rms_error", "eta_bits"}
)

// fitTable has a row for each fit of a main model, with its main parameters.
func fitTable(f *stored.Flow) *table {
	const parameterColumn = 2
	t := &table{Heads: []string{"of", "model", "parameters, with 95% intervals", "note"}, Prose: true}
	var previous results.FitRow
	for _, row := range f.Fits {
		if !slices.Contains(mainModels, row.Model) || slices.Contains(minorParameters, row.Parameter) {
			continue
		}
		parameter := row.Parameter + " " + withInterval(row)
		if sameFit(row, previous) {
			t.Rows[len(t.Rows)-1][parameterColumn].Text += "; " + parameter
			continue
		}
		t.Rows = append(t.Rows, textCells(fitSubject(row), row.Model, parameter, fitNote(row)))
		previous = row
	}
	t.Rows = append(t.Rows, standInRows(f)...)
	return t
}

// sameFit reports whether two rows are parameters of one fit.
func sameFit(a, b results.FitRow) bool {
	return a.Subject == b.Subject && a.System == b.System && a.Model == b.Model &&
		stored.OrZero(a.Load) == stored.OrZero(b.Load)
}

func fitSubject(row results.FitRow) string {
	switch {
	case row.Subject == stored.Backlog && row.System != stored.Alone:
		return row.Subject + " under " + systemName(row.System)
	case row.Load != nil:
		return row.Subject + " alone, at load " + units.Number(*row.Load)
	}
	return row.Subject
}

// fitNote makes the note of a whole fit from the row of its first parameter.
func fitNote(row results.FitRow) string {
	if row.Model == "wb_envelope" && row.Value != nil {
		return "" // It would repeat the note of the least-squares fit above it.
	}
	return stored.NoteOnFit(row)
}
