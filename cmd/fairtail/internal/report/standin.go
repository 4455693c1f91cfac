package report

import (
	"fmt"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

// This file shows how well the model in model.yaml stands in for a flow.

const standInSubject = "stand_in"

// modelCheck is the row of a model's 99% backlog at one load, with the trace's backlog at that load.
type modelCheck struct {
	results.FitRow
	trace float64
}

// modelChecks returns a flow's checks by rising load. If it has no model, the only one has no value, and says why.
func modelChecks(f *stored.Flow) []modelCheck {
	var checks []modelCheck
	for _, row := range f.Fits {
		switch {
		case row.Subject != standInSubject:
		case row.Parameter == "p99_backlog_bytes":
			checks = append(checks, modelCheck{FitRow: row})
		case row.Parameter == "trace_p99_backlog_bytes" && len(checks) > 0:
			checks[len(checks)-1].trace = stored.OrZero(row.Value)
		}
	}
	return checks
}

// aboutStandIn words the check at the highest load at which the model is not faithful, or else at the highest of all.
func aboutStandIn(f *stored.Flow) string {
	checks := modelChecks(f)
	if len(checks) == 0 {
		return ""
	}
	shown, verdict := checks[len(checks)-1], "faithful"
	if shown.Value == nil {
		return fmt.Sprintf("It has no model of its own (%s).", shown.Note)
	}
	for _, check := range checks {
		if check.Has(results.FitUnfaithful) {
			shown, verdict = check, "not faithful"
		}
	}
	subject := "Its multi-scale model is"
	switch shown.Model {
	case "onoff":
		subject = "Its on/off model is"
	case "together":
		subject = "Together, the models are"
	}
	return fmt.Sprintf("%s %s: at load %s the 99%% backlog is %s, and the trace's is %s.", subject, verdict,
		number(stored.OrNaN(shown.Load)), units.Bytes(stored.OrZero(shown.Value)), units.Bytes(shown.trace))
}

// standInRows are the rows of a flow's checks in the table of its fits.
func standInRows(f *stored.Flow) [][]cell {
	var rows [][]cell
	for _, check := range modelChecks(f) {
		if check.Value == nil {
			rows = append(rows, textCells("model.yaml", check.Model, "", check.Note))
			continue
		}
		text := "99% backlog " + units.Bytes(*check.Value)
		if check.Low != nil && check.High != nil {
			text += fmt.Sprintf(" (%s to %s)", units.Bytes(*check.Low), units.Bytes(*check.High))
		}
		text += "; the trace's " + units.Bytes(check.trace)
		subject := "model.yaml, at load " + number(stored.OrNaN(check.Load))
		rows = append(rows, textCells(subject, check.Model, text, check.Note))
	}
	return rows
}
