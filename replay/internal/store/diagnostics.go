package store

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/result"
)

// diagnostics has the points of the plots by which a fit is judged.
func (r rowsOf) diagnostics(yield func(results.DiagnosticRow) bool) {
	for flow := range r.All() {
		if flow.Fits == nil {
			continue
		}
		for _, row := range diagnosticRows(flow) {
			if !yield(row) {
				return
			}
		}
	}
}

func diagnosticRows(flow *result.Flow) []results.DiagnosticRow {
	rows := furtherBacklogs(flow)
	addPlot := func(subject, plot string, points []fit.PlotPoint) {
		for _, point := range points {
			row := results.DiagnosticRow{Flow: flow.Name, Subject: subject, Plot: plot, X: point.X, Y: point.Y.Value}
			if point.Y.Low < point.Y.High {
				row.Low, row.High = &point.Y.Low, &point.Y.High
			}
			rows = append(rows, row)
		}
	}
	for _, values := range flow.Fits.Values {
		addPlot(string(values.Subject), "tail", values.Tail)
		addPlot(string(values.Subject), "hill", values.Hill)
	}
	if memory := flow.Fits.Memory; memory != nil {
		for _, estimator := range memory.Fit.Estimates {
			addPlot(memorySubject(memory), estimator.Name, estimator.Plot)
		}
	}
	return rows
}

// furtherBacklogs returns the backlog's tail at each load but the first. That one is in the table of tails.
func furtherBacklogs(flow *result.Flow) []results.DiagnosticRow {
	if len(flow.Fits.Backlogs) == 0 {
		return nil
	}
	var rows []results.DiagnosticRow
	for _, backlog := range flow.Fits.Backlogs[1:] {
		for _, point := range backlog.Tail {
			rows = append(rows, results.DiagnosticRow{
				Flow:       flow.Name,
				Subject:    backlogSubject,
				Plot:       "tail",
				Load:       &backlog.Load,
				X:          point.Level,
				Y:          point.CCDF,
				Excursions: &point.Excursions,
			})
		}
	}
	return rows
}
