package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/tail"
)

var nan = math.NaN()

func orNaN(value *float64) float64 {
	if value == nil {
		return nan
	}
	return *value
}

func diagnostic(f *stored.Flow, subject, plot string) (points []point) {
	for _, row := range f.Diagnostics {
		if row.Subject == subject && row.Plot == plot {
			points = append(points, point{row.X, row.Y, orNaN(row.Low), orNaN(row.High)})
		}
	}
	return points
}

var subjects = []struct {
	name, words string
	axis        axis
}{
	{"size", "Sizes", bytesAxis("size")}, {"gap", "Gaps", secondsAxis("gap")}, {"burst", "Bursts", secondsAxis("burst")},
	{"silence", "Silences", secondsAxis("silence")}, {"flow_size", "Flow sizes", bytesAxis("flow size")}, {"samples", "Values", numberAxis("value")},
}

var dots = style{colour: blue, mark: shapes[0], radius: 1.4}

func valueCharts(f *stored.Flow) (charts []*chart) {
	for _, s := range subjects {
		points := diagnostic(f, s.name, "tail")
		if len(points) < 5 {
			continue
		}
		c := &chart{id: s.name + "-tail", title: s.words + " of " + nameOf(f), x: s.axis.logarithmic(), y: chanceAxis("part of the values at least this")}
		c.add(series{name: "data", style: dots, points: points})
		paretoRow, shape := fitted(f, s.name, "pareto", "shape", nil)
		_, from := fitted(f, s.name, "pareto", "min", nil)
		_, count := fitted(f, s.name, "pareto", "n_tail", nil)
		weibullRow, k := fitted(f, s.name, "weibull", "shape", nil)
		_, scale := fitted(f, s.name, "weibull", "scale", nil)
		weibull := series{name: lawName("Weibull", k, weibullRow), style: theoryStyle(1, 1), beside: true}
		pareto := series{name: lawName("Pareto", shape, paretoRow), style: theoryStyle(0, 1), beside: true}
		slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		for i := range 101 {
			x := points[0].x * math.Pow(points[len(points)-1].x/points[0].x, float64(i)/100)
			weibull.points = append(weibull.points, point{x: x, y: math.Exp(-math.Pow(x/scale, k))})
		}
		hill := &chart{id: s.name + "-hill", title: "Hill plot: " + strings.ToLower(s.words) + " of " + nameOf(f), x: numberAxis("largest values used").logarithmic(), y: numberAxis("Pareto shape").logarithmic()}
		hill.caption = "A power tail shows as a level stretch."
		steps := diagnostic(f, s.name, "hill")
		if len(steps) > 1 && !math.IsNaN(shape) {
			all := steps[len(steps)-1].x // the Hill plot ends with all values
			last := points[len(points)-1].x
			pareto.points = []point{{x: from, y: count / all}, {x: last, y: count / all * math.Pow(last/from, -shape)}}
			hill.addBand(steps)
			hill.add(series{name: "fitted, from " + units.Digits(int(count)), style: markStyle(1), points: []point{{x: count, y: shape}}})
		}
		c.add(pareto)
		c.add(weibull)
		charts = append(charts, c.upToOne(), hill)
	}
	return charts
}

func (c *chart) addBand(points []point) {
	var line, low, high []point
	for _, p := range points {
		line, low, high = append(line, point{x: p.x, y: p.y}), append(low, point{x: p.x, y: p.low}), append(high, point{x: p.x, y: p.high})
	}
	c.add(series{name: "estimate", style: style{colour: blue, width: 1.3}, points: line})
	c.add(series{name: "95% interval", style: style{colour: sky, width: 0.6}, points: low, beside: true})
	c.add(series{style: style{colour: sky, width: 0.6}, points: high, beside: true})
}

func lawName(law string, shape float64, row results.FitRow) string {
	if name := fmt.Sprintf("%s, shape %s", law, units.Number(shape)); !strings.Contains(row.Note, "rejected") {
		return name
	}
	return fmt.Sprintf("%s, shape %s (rejected)", law, units.Number(shape))
}

var memoryPlots = []struct{ name, words, x, y string }{
	{fit.Whittle, "Periodogram", "cycles a value", "relative power"},
	{fit.Wavelet, "Wavelet energy", "scale, in values", "relative energy"},
	{fit.VarianceTime, "Variance–time plot", "values in a block", "relative variance of its mean"},
}

func memoryCharts(f *stored.Flow) (charts []*chart) {
	for _, subject := range []string{"rate", "samples"} {
		for _, plot := range memoryPlots {
			c := &chart{id: plot.name, title: plot.words + " of " + nameOf(f), x: numberAxis(plot.x).logarithmic(), y: numberAxis(plot.y).logarithmic()}
			if row, h := fitted(f, subject, "hurst", plot.name, nil); !math.IsNaN(h) {
				c.caption = "H = " + withInterval(row) + ". Long memory makes a straight line at the large scales."
			}
			s := series{style: dots, points: diagnostic(f, subject, plot.name)}
			s.radius = 2
			c.add(s)
			charts = append(charts, c)
		}
	}
	return charts
}

// loadsChart shows the backlog at each load for which it was fitted.
func loadsChart(f *stored.Flow) *chart {
	c := backlogAxes(chart{id: "loads", title: "Backlog of " + nameOf(f) + " alone, by load"})
	var loads []*float64
	for _, row := range f.Fits {
		if row.Model == "wb" && row.Parameter == "nu" && row.Load != nil {
			loads = append(loads, row.Load)
		}
	}
	for n := 0; n < len(loads) && len(loads) > 1; n++ {
		var curve tail.Curve
		for _, row := range f.Diagnostics {
			if row.Subject == "backlog" && row.Load != nil && *row.Load == *loads[n] {
				curve = append(curve, tail.Point{Level: row.X, CCDF: row.Y, Excursions: orZero(row.Excursions)})
			}
		}
		if n == 0 {
			curve = curveOf(f, "alone", "backlog")
		}
		s := measuredStyle(n)
		c.addTail("load "+units.Number(*loads[n]), s, curve)
		c.addLaw("", style{colour: s.colour, width: 0.7, dashes: dashes[1]}, lawOf(f, "wb", loads[n]), curve)
	}
	c.caption = "The dotted lines are the Weibull fits."
	c.keyThin()
	return c.upToOne()
}

func orZero[T any](value *T) (zero T) {
	if value == nil {
		return zero
	}
	return *value
}

func withInterval(row results.FitRow) string {
	if row.Value == nil {
		return "none"
	} else if row.Low == nil || row.High == nil {
		return number(*row.Value)
	}
	return fmt.Sprintf("%s [%s, %s]", number(*row.Value), number(*row.Low), number(*row.High))
}

// fitTable has the main parameters of each model.
func fitTable(f *stored.Flow) *table {
	t := &table{Heads: []string{"of", "model", "parameters, with 95% intervals", "note"}, Prose: true}
	var last results.FitRow
	for _, row := range f.Fits {
		if !slices.Contains([]string{"wb", "wb_envelope", "pareto", "weibull", "hurst"}, row.Model) ||
			slices.Contains([]string{"alpha", "shape_se", "distance", "rms_error", "eta_bits"}, row.Parameter) {
			continue
		}
		text := row.Parameter + " " + withInterval(row)
		if len(t.Rows) > 0 && row.Subject == last.Subject && row.System == last.System && row.Model == last.Model && orZero(row.Load) == orZero(last.Load) {
			t.Rows[len(t.Rows)-1][2].Text += "; " + text
			continue
		}
		subject, note := row.Subject, strings.TrimSuffix(row.Note, "; the interval is rough")
		if row.System != "alone" && row.Subject == "backlog" {
			subject += " under " + systemName(row.System)
		} else if row.Load != nil {
			subject += " alone, at load " + units.Number(*row.Load)
		}
		if row.Model == "wb_envelope" && row.Value != nil {
			note = ""
		} else if row.Model == "wb" && row.Low != nil {
			note += "; the intervals of c and eta are rough"
		} else if row.Model == "hurst" && row.Value != nil {
			note += "; the interval of rescaled_range is rough"
		}
		last, t.Rows = row, append(t.Rows, []cell{{Text: subject}, {Text: row.Model}, {Text: text}, {Text: note}})
	}
	return t
}
