package report

import (
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

const aboutForecasts = "The backlog that traffic like each flow's would exceed for a part of the time, alone at its " +
	"share of the link. As a check, each half of the trace forecasts the other. ~ marks a rough interval."

// addForecasts adds nothing to the page of a run without forecasts.
func (p *Page) addForecasts(r *stored.Result) {
	heads := []string{"flow", "load", "part of the time", "backlog", "interval", "method", "check"}
	t := &table{Heads: heads, Prose: true}
	var without int
	for _, f := range slices.Insert(r.Tracked(), 0, r.Link) {
		// A capture has many flows that are too short. One reason, given for the first of them, stands for all.
		if len(f.Forecasts) > 0 && !slices.ContainsFunc(f.Forecasts, isGiven) {
			without++
			if without > 1 {
				continue
			}
		}
		t.Rows = append(t.Rows, forecastRows(f)...)
	}
	if len(t.Rows) == 0 {
		return
	}
	text := aboutForecasts
	if without > 1 {
		text += fmt.Sprintf(" The table leaves out %s without any forecast.", units.Count(without-1, "further flow"))
	}
	p.addSection("Forecast", text).Table = t.withoutEmptyColumns()
}

func isGiven(row results.ForecastRow) bool { return row.Backlog != nil }

func forecastRows(f *stored.Flow) [][]cell {
	var rows [][]cell
	for _, row := range f.Forecasts {
		load := units.Number(stored.OrZero(row.Load))
		cells := textCells(flowName(f.Name), load, summary.Probability(row.Probability))
		if isGiven(row) {
			cells = append(cells, textCells(units.Bytes(*row.Backlog), forecastInterval(row),
				summary.ForecastMethod(row.Method), checkOutcome(f.ForecastCheck(row.Load)))...)
		} else {
			cells = append(cells, textCells("none", "", row.Note, "")...)
		}
		rows = append(rows, cells)
	}
	return rows
}

func forecastInterval(row results.ForecastRow) string {
	text := fmt.Sprintf("%s to %s", units.Bytes(*row.Low), units.Bytes(*row.High))
	if row.Rough {
		return "~" + text
	}
	return text
}

func checkOutcome(factor results.FitRow) string {
	switch {
	case factor.Value == nil:
		return ""
	case factor.Has(results.FitRejected):
		return fmt.Sprintf("failed: off by %s times", units.Number(*factor.Value))
	}
	return fmt.Sprintf("passed: within %.1f times", *factor.Value)
}

// aboutForecast words a flow's rarest forecast at its first load.
func aboutForecast(f *stored.Flow) string {
	rows := forecastsAtFirstLoad(f)
	if len(rows) == 0 {
		return ""
	}
	given := slices.DeleteFunc(slices.Clone(rows), func(row results.ForecastRow) bool { return !isGiven(row) })
	if len(given) == 0 {
		return fmt.Sprintf("There is no forecast: %s.", rows[0].Note)
	}
	rarest := given[len(given)-1]
	text := fmt.Sprintf("At load %s, expect a backlog above %s (%s) for %s of the time.",
		units.Number(stored.OrZero(rarest.Load)), units.Bytes(*rarest.Backlog), forecastInterval(rarest),
		summary.Probability(rarest.Probability))
	if check := f.ForecastCheck(rarest.Load); check.Has(results.FitRejected) {
		text += fmt.Sprintf(" But the halves of the trace forecast each other only within %s times.",
			units.Number(*check.Value))
	}
	return text
}

func forecastsAtFirstLoad(f *stored.Flow) []results.ForecastRow {
	return slices.DeleteFunc(slices.Clone(f.Forecasts), func(row results.ForecastRow) bool {
		return stored.OrZero(row.Load) != stored.OrZero(f.Forecasts[0].Load)
	})
}

// forecastChart sets the forecasts beside the trace's own tail. The backlog is upright, so that intervals can be drawn.
func forecastChart(f *stored.Flow) *chart {
	c := &chart{
		id: "forecast", title: "Forecast for " + flowName(f.Name),
		x: probabilityAxis("part of the time"), y: bytesAxis("backlog that is exceeded").logarithmic(),
	}
	forecasts := series{name: "forecast, with its interval", style: markStyle(1)}
	for _, row := range forecastsAtFirstLoad(f) {
		if isGiven(row) {
			at := point{x: row.Probability, y: *row.Backlog, low: *row.Low, high: *row.High}
			forecasts.points = append(forecasts.points, at)
		}
	}
	if len(forecasts.points) == 0 {
		return c
	}
	measured := series{name: "the trace itself", style: measuredStyle(0)}
	for _, p := range slices.Backward(f.Curve(stored.Alone, stored.Backlog)) {
		measured.points = append(measured.points, point{x: p.CCDF, y: p.Level})
	}
	c.add(measured)
	c.add(forecasts)
	c.caption = "The trace's own curve flattens at its largest backlog. More of the same traffic would go higher."
	return c
}
