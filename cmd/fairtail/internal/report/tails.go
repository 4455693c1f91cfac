package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/tail"
)

// fewExcursions is below how many busy periods a point of a tail is drawn hollow.
const fewExcursions = 10

const thinLegend = "under 10 busy periods"

func nameOf(f *stored.Flow) string {
	if f.Name == "*" {
		return "all flows"
	}
	return f.Name
}

func systemName(system string) string {
	if slices.Contains([]string{"alone", "guaranteed", "slotted", "priority", "virtualclock"}, system) {
		return system
	}
	return strings.ToUpper(system)
}

// onLink returns the systems that served the whole link, the schedulers first.
func onLink(f *stored.Flow) (systems []string) {
	for _, row := range f.Systems {
		if row.System != "alone" && row.System != "guaranteed" {
			systems = append(systems, row.System)
		}
	}
	return systems
}

func curveOf(f *stored.Flow, system, metric string) (curve tail.Curve) {
	for _, row := range f.Tails {
		if row.System == system && row.Metric == metric {
			curve = append(curve, tail.Point{Level: row.Level, CCDF: row.CCDF, Excursions: row.Excursions})
		}
	}
	return curve
}

// addTail draws a measured tail: a line as far as it is firm, and then hollow points.
func (c *chart) addTail(name string, s style, curve tail.Curve) {
	var firm, thin []point
	for _, p := range curve {
		switch {
		case p.Level == 0 || p.CCDF == 0:
		case p.Excursions >= fewExcursions:
			firm = append(firm, point{x: p.Level, y: p.CCDF})
		default:
			thin = append(thin, point{x: p.Level, y: p.CCDF})
		}
	}
	if len(firm) < 2 {
		c.add(series{name: name, style: s.thin(), points: append(firm, thin...)})
		return
	}
	c.add(series{name: name, style: s, points: firm})
	c.add(series{style: s.thin(), points: thin})
}

// keyThin explains hollow points, if the chart has any.
func (c *chart) keyThin() {
	if slices.ContainsFunc(c.series, func(s series) bool { return s.mark == s.thin().mark }) {
		c.series = append(c.series, series{name: thinLegend, style: aloneStyle.thin()})
	}
}

func (c *chart) addSystems(f *stored.Flow, metric string) int {
	systems := onLink(f)
	for n, system := range systems {
		s := measuredStyle(n)
		if system == "gps" && n > 0 {
			s = idealStyle
		}
		c.addTail(systemName(system), s, curveOf(f, system, metric))
	}
	return max(len(systems)-1, 1)
}

func backlogAxes(c chart) *chart {
	c.x, c.y = bytesAxis("backlog").logarithmic(), chanceAxis("part of the time above it")
	return &c
}

func delayAxes(c chart) *chart {
	c.x, c.y = secondsAxis("delay").logarithmic(), chanceAxis("part of the packets above it")
	return &c
}

// result is a result of theory, as a curve.
type result struct {
	name, kind, system string
	rows               []results.BoundRow
}

func resultsOf(f *stored.Flow) (list []result) {
	for _, row := range f.Bounds {
		if (replay.Bound{Name: row.Name}).OfBuffer() {
			continue
		}
		if last := len(list) - 1; last < 0 || list[last].name != row.Name || list[last].kind != row.Kind || list[last].system != row.System {
			list = append(list, result{name: row.Name, kind: row.Kind, system: row.System})
		}
		add := &list[len(list)-1]
		add.rows = append(add.rows, row)
	}
	return list
}

// drawn reports whether a result is worth a line: the variants that differ by a packet, and the trivial total, are left to the table.
func drawn(name string) bool {
	return name != "total" && !strings.HasSuffix(name, "_pgps") && !strings.HasSuffix(name, "_least_squares")
}

// addResults draws each result once, for the first system that has it. Those that coincide share a line.
func (c *chart) addResults(list []result, after int, beside bool) {
	var seen []string
	first := len(c.series)
	for _, r := range list {
		if !drawn(r.name) || slices.Contains(seen, r.name+r.kind) {
			continue
		}
		seen = append(seen, r.name+r.kind)
		s := series{name: fmt.Sprintf("%s (%s)", r.name, r.kind), style: theoryStyle(len(c.series)-first, after), beside: beside}
		if r.system == "alone" && !beside {
			s.name = "alone: " + s.name
		}
		for _, row := range r.rows {
			if row.Level > 0 && row.Value > 0 {
				s.points = append(s.points, point{x: row.Level, y: min(row.Value, 1)})
			}
		}
		same := func(other series) bool {
			return slices.EqualFunc(other.points, s.points, func(a, b point) bool { return math.Abs(a.y/b.y-1) < 0.03 })
		}
		if at := slices.IndexFunc(c.series[first:], same); at >= 0 && len(c.series[first+at].name)+len(s.name) < 57 {
			c.series[first+at].name += " ≈ " + s.name
		} else {
			c.add(s)
		}
	}
}

func onlyAlone(list []result, alone bool) []result {
	return slices.DeleteFunc(list, func(r result) bool { return r.system == "alone" != alone })
}

func backlogChart(f *stored.Flow) *chart {
	c := backlogAxes(chart{id: "backlog", title: "Backlog of " + nameOf(f)})
	after := c.addSystems(f, "backlog")
	alone := curveOf(f, "alone", "backlog")
	if !slices.Equal(alone, curveOf(f, "gps", "backlog")) {
		c.addTail("alone at its share", aloneStyle, alone)
	}
	c.addLaw("Weibull fit, alone", fitStyle, lawOf(f, "wb", nil), alone)
	c.addResults(onlyAlone(resultsOf(f), false), after, true)
	c.keyThin()
	return c.upToOne()
}

// upToOne lets a tail's axis reach 1, where bounds start.
func (c *chart) upToOne() *chart {
	if c.ranged() {
		c.y.from, c.y.to = min(c.y.from, 0.09), 1.3
	}
	return c
}

func predictedChart(f *stored.Flow) *chart {
	c := backlogAxes(chart{id: "predicted", title: "Predicted backlog of " + nameOf(f)})
	c.addResults(resultsOf(f), 0, false)
	c.upToOne()
	c.y.from = max(c.y.from, 1e-12)
	return c
}

// withoutPlateau leaves out the short delays that every packet exceeds.
func (c *chart) withoutPlateau() *chart {
	for i := range c.series {
		for s := &c.series[i]; len(s.points) > 4 && s.points[3].y == 1; {
			s.points = s.points[1:]
		}
	}
	c.keyThin()
	return c.upToOne()
}

func delayChart(f *stored.Flow) *chart {
	c := delayAxes(chart{id: "delay", title: "Delay of " + nameOf(f)})
	c.addSystems(f, "delay")
	return c.withoutPlateau()
}

// fitted returns a parameter's row; of a backlog, that of the flow alone. A nil load takes the first.
func fitted(f *stored.Flow, subject, model, parameter string, load *float64) (row results.FitRow, value float64) {
	for _, row := range f.Fits {
		if row.Subject == subject && (subject != "backlog" || row.System == "alone") && row.Model == model && row.Parameter == parameter && (load == nil || row.Load != nil && *row.Load == *load) {
			if row.Value == nil {
				return row, math.NaN()
			}
			return row, *row.Value
		}
	}
	return row, math.NaN()
}

func lawOf(f *stored.Flow, model string, load *float64) (law tail.WB) {
	_, law.C = fitted(f, "backlog", model, "c", load)
	_, law.Eta = fitted(f, "backlog", model, "eta", load)
	_, law.Nu = fitted(f, "backlog", model, "nu", load)
	return law
}

func (c *chart) addLaw(name string, s style, law tail.WB, over tail.Curve) {
	line := series{name: name, style: s, beside: true}
	for _, p := range over {
		if p.Level > 0 {
			line.points = append(line.points, point{x: p.Level, y: law.C * math.Exp(-law.Eta*math.Pow(p.Level, law.Nu))})
		}
	}
	c.add(line)
}

// straightChart shows the flow alone on the axes that make its fitted law a straight line.
func straightChart(f *stored.Flow) *chart {
	c := backlogAxes(chart{id: "fit", title: "Fit to " + nameOf(f) + " alone"})
	law, alone := lawOf(f, "wb", nil), curveOf(f, "alone", "backlog")
	row, _ := fitted(f, "backlog", "wb", "nu", nil)
	if math.IsNaN(law.Nu) {
		return c
	}
	if _, exponent := fitted(f, "backlog", "power_law", "exponent", nil); law.Nu <= fit.MinNu || strings.Contains(row.Note, "fits better") {
		c.caption = fmt.Sprintf("A power law, of exponent %s, fits better than a Weibull one. It is straight on these axes.", units.Number(exponent))
	} else {
		c.x.log, c.x.power, c.x.label = false, law.Nu, fmt.Sprintf("backlog, spaced as its power ν = %s", units.Number(law.Nu))
		c.caption = "The Weibull fit is straight on these axes. Its envelope covers every point."
	}
	if strings.Contains(row.Note, "weak") {
		c.caption += " The fit is weak: too few busy periods."
	}
	c.addTail("alone at its share", measuredStyle(0), alone)
	c.addLaw("least squares", fitStyle, law, alone)
	c.addLaw("envelope", style{colour: grey, width: 1, dashes: dashes[0]}, lawOf(f, "wb_envelope", nil), alone)
	c.addResults(onlyAlone(resultsOf(f), true), 1, true)
	c.keyThin()
	return c.upToOne()
}
