package report

import (
	"fmt"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

// This file draws series.parquet, which has a row for each flow and each stretch of time with any arrivals.

// seriesCharts shows a flow's backlog and input over time, the input beside a named rate in bytes a second.
func seriesCharts(f *stored.Flow, reference float64, referenceName string) []*chart {
	if len(f.Series) < 2 {
		return nil
	}
	return []*chart{backlogOverTimeChart(f), inputOverTimeChart(f, reference, referenceName)}
}

func backlogOverTimeAxes(flow, label string) *chart {
	return &chart{
		id:    "backlog-over-time",
		title: "Backlog of " + flowName(flow) + " over time",
		x:     secondsAxis("time"),
		y:     bytesAxis(label),
	}
}

func backlogOverTimeChart(f *stored.Flow) *chart {
	c := backlogOverTimeAxes(f.Name, "backlog")
	stretch := f.Series[0]
	c.add(series{
		name:   fmt.Sprintf("%s: the most in each %s", systemName(stretch.System), units.Seconds(stretch.Length)),
		style:  style{colour: blue, width: 0.9},
		points: backlogOverTime(f.Series),
	})
	return c
}

// backlogOverTime bridges the stretches without arrivals, because their backlog is unknown.
func backlogOverTime(rows []results.SeriesRow) []point {
	var points []point
	for _, row := range rows {
		points = append(points, point{x: row.Time, y: row.MaxBacklog})
	}
	return points
}

func inputOverTimeChart(f *stored.Flow, reference float64, referenceName string) *chart {
	c := &chart{
		id:    "input-over-time",
		title: "Input of " + flowName(f.Name) + " over time",
		x:     secondsAxis("time"),
		y:     rateAxis("rate"),
	}
	c.add(series{
		name:   "peak",
		style:  style{colour: orange, width: 0.6},
		points: rateOverTime(f.Series, func(row results.SeriesRow) float64 { return row.PeakRate }),
	})
	c.add(series{
		name:   "mean over " + units.Seconds(f.Series[0].Length),
		style:  style{colour: blue, width: 0.9},
		points: rateOverTime(f.Series, func(row results.SeriesRow) float64 { return row.MeanRate }),
	})
	if reference > 0 {
		end := f.Series[len(f.Series)-1].Time
		c.add(series{
			name:   referenceName,
			style:  style{colour: black, width: 0.9, dashes: dashed},
			points: []point{{x: 0, y: bitsPerByte * reference}, {x: end, y: bitsPerByte * reference}},
		})
	}
	return c
}

// rateOverTime returns rates in bits a second. It draws the stretches without arrivals at 0.
func rateOverTime(rows []results.SeriesRow, bytesPerSecond func(results.SeriesRow) float64) []point {
	var points []point
	for i, row := range rows {
		if i > 0 && row.Time > rows[i-1].Time+1.5*row.Length {
			points = append(points, point{x: rows[i-1].Time + row.Length}, point{x: row.Time - row.Length})
		}
		points = append(points, point{x: row.Time, y: bitsPerByte * bytesPerSecond(row)})
	}
	return points
}
