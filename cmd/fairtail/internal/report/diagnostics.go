package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

// This file draws diagnostics.parquet: the plots by which a reader can judge a fitted law or a Hurst parameter.

// valueSubject is a kind of value to which laws are fitted.
type valueSubject struct {
	name, title string
	axis        axis
}

var valueSubjects = []valueSubject{
	{"size", "Sizes", bytesAxis("size")},
	{"gap", "Gaps", secondsAxis("gap")},
	{"burst", "Bursts", secondsAxis("burst")},
	{"silence", "Silences", secondsAxis("silence")},
	{"flow_size", "Flow sizes", bytesAxis("flow size")},
	{"samples", "Values", numberAxis("value")},
}

// fewestValues is how many points a tail of values needs to be worth a chart.
const fewestValues = 5

func diagnosticPoints(f *stored.Flow, subject, plot string) []point {
	var points []point
	for _, row := range f.Diagnostics {
		if row.Subject == subject && row.Plot == plot {
			points = append(points, point{x: row.X, y: row.Y, low: stored.OrNaN(row.Low), high: stored.OrNaN(row.High)})
		}
	}
	return points
}

func valueCharts(f *stored.Flow) []*chart {
	var charts []*chart
	for _, subject := range valueSubjects {
		data := diagnosticPoints(f, subject.name, "tail")
		if len(data) >= fewestValues {
			charts = append(charts, valueTailChart(f, subject, data), hillChart(f, subject))
		}
	}
	return charts
}

// valueTailChart shows the tail of some values beside the Pareto and Weibull laws that were fitted to them.
func valueTailChart(f *stored.Flow, subject valueSubject, data []point) *chart {
	c := &chart{
		id:    subject.name + "-tail",
		title: subject.title + " of " + flowName(f.Name),
		x:     subject.axis.logarithmic(),
		y:     probabilityAxis("part of the values at least this"),
	}
	least, most := data[0].x, data[0].x
	for _, p := range data {
		least, most = min(least, p.x), max(most, p.x)
	}
	c.add(series{name: "data", style: dotStyle(1.4), points: data})
	c.add(paretoLine(f, subject.name, most))
	c.add(weibullLine(f, subject.name, least, most))
	c.reachOne()
	return c
}

// paretoLine is P{X > x} = (n_tail/n) (x/min)^−shape, where n_tail of all n values are at least min.
// It is straight on logarithmic axes, so its two ends are enough.
func paretoLine(f *stored.Flow, subject string, end float64) series {
	row := f.Fit(subject, "pareto", "shape")
	hill := diagnosticPoints(f, subject, "hill")
	if row.Value == nil || len(hill) < 2 {
		return series{}
	}
	shape, start := *row.Value, f.Value(subject, "pareto", "min")
	n := hill[len(hill)-1].x // The Hill plot ends with all values.
	inTail := f.Value(subject, "pareto", "n_tail") / n
	return series{
		name:    lawName("Pareto", row),
		style:   theoryStyle(0, 1),
		points:  []point{{x: start, y: inTail}, {x: end, y: inTail * math.Pow(end/start, -shape)}},
		overlay: true,
	}
}

// weibullLine is P{X > x} = exp(−(x/scale)^shape), at points that lie evenly on a logarithmic axis.
func weibullLine(f *stored.Flow, subject string, start, end float64) series {
	const steps = 100
	row := f.Fit(subject, "weibull", "shape")
	if row.Value == nil {
		return series{}
	}
	shape, scale := *row.Value, f.Value(subject, "weibull", "scale")
	line := series{name: lawName("Weibull", row), style: theoryStyle(1, 1), overlay: true}
	for i := range steps + 1 {
		x := start * math.Pow(end/start, float64(i)/steps)
		line.points = append(line.points, point{x: x, y: math.Exp(-math.Pow(x/scale, shape))})
	}
	return line
}

func lawName(law string, shape results.FitRow) string {
	name := fmt.Sprintf("%s, shape %s", law, units.Number(*shape.Value))
	if shape.Has(results.FitRejected) {
		name += " (rejected)"
	}
	return name
}

// hillChart shows the Pareto shape that the k largest values give, against k.
func hillChart(f *stored.Flow, subject valueSubject) *chart {
	c := &chart{
		id:      subject.name + "-hill",
		title:   "Hill plot: " + strings.ToLower(subject.title) + " of " + flowName(f.Name),
		caption: "A power tail shows as a level stretch.",
		x:       numberAxis("largest values used").logarithmic(),
		y:       numberAxis("Pareto shape").logarithmic(),
	}
	shape := f.Value(subject.name, "pareto", "shape")
	estimates := diagnosticPoints(f, subject.name, "hill")
	if math.IsNaN(shape) || len(estimates) < 2 {
		return c
	}
	c.addBand(estimates)
	used := f.Value(subject.name, "pareto", "n_tail")
	c.add(series{
		name:   "fitted, from " + units.Digits(int(used)),
		style:  markStyle(1),
		points: []point{{x: used, y: shape}},
	})
	return c
}

// addBand draws estimates as a line, between two thin lines for their intervals.
func (c *chart) addBand(estimates []point) {
	var line, low, high []point
	for _, p := range estimates {
		line = append(line, point{x: p.x, y: p.y})
		low = append(low, point{x: p.x, y: p.low})
		high = append(high, point{x: p.x, y: p.high})
	}
	edge := style{colour: sky, width: 0.6}
	c.add(series{name: "estimate", style: style{colour: blue, width: 1.3}, points: line})
	c.add(series{name: "95% interval", style: edge, points: low, overlay: true})
	c.add(series{style: edge, points: high, overlay: true})
}

var memoryPlots = []struct{ estimator, title, x, y string }{
	{fit.Whittle, "Periodogram", "cycles a value", "relative power"},
	{fit.Wavelet, "Wavelet energy", "scale, in values", "relative energy"},
	{fit.VarianceTime, "Variance–time plot", "values in a block", "relative variance of its mean"},
}

// memoryCharts shows the plots behind the estimates of the Hurst parameter.
func memoryCharts(f *stored.Flow) []*chart {
	var charts []*chart
	for _, subject := range memorySubjects {
		for _, plot := range memoryPlots {
			c := &chart{
				id:    plot.estimator,
				title: plot.title + " of " + flowName(f.Name),
				x:     numberAxis(plot.x).logarithmic(),
				y:     numberAxis(plot.y).logarithmic(),
			}
			if h := f.Fit(subject, "hurst", plot.estimator); h.Value != nil {
				c.caption = "H = " + withInterval(h) + ". Long memory makes a straight line at the large scales."
			}
			c.add(series{style: dotStyle(2), points: diagnosticPoints(f, subject, plot.estimator)})
			charts = append(charts, c)
		}
	}
	return charts
}
