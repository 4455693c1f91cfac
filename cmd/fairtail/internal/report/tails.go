package report

import (
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/tail"
)

// This file draws measured tails.

func backlogAxes(id, title string) *chart {
	return &chart{
		id: id, title: title,
		x: bytesAxis("backlog").logarithmic(),
		y: probabilityAxis("part of the time above it"),
	}
}

func delayAxes(id, title string) *chart {
	return &chart{
		id: id, title: title,
		x: secondsAxis("delay").logarithmic(),
		y: probabilityAxis("part of the packets above it"),
	}
}

// backlogChart shows a flow's backlog in each system and alone, beside its fit and the bounds.
func backlogChart(f *stored.Flow) *chart {
	c := backlogAxes("backlog", "Backlog of "+flowName(f.Name))
	c.addSystems(f, stored.Backlog)
	alone := f.Curve(stored.Alone, stored.Backlog)
	if !slices.Equal(alone, f.Curve(stored.GPS, stored.Backlog)) {
		c.addTail("alone at its share", aloneStyle, alone)
	}
	c.addLaw("Weibull fit, alone", fitStyle, f.Law("wb", nil), alone)
	coloursUsed := max(len(f.LinkSystems())-1, 1) // Beside a scheduler, GPS is black.
	c.addTheory(slices.DeleteFunc(theoryCurves(f), theoryCurve.isAlone), coloursUsed, true)
	c.finishTails()
	return c
}

func delayChart(f *stored.Flow) *chart {
	c := delayAxes("delay", "Delay of "+flowName(f.Name))
	c.addSystems(f, stored.Delay)
	c.trimPlateau()
	c.finishTails()
	return c
}

// addSystems draws a flow's tail in each system in which it shared the link.
func (c *chart) addSystems(f *stored.Flow, metric string) {
	for n, system := range f.LinkSystems() {
		s := measuredStyle(n)
		if system == stored.GPS && n > 0 {
			s = idealStyle
		}
		c.addTail(systemName(system), s, f.Curve(system, metric))
	}
}

// addTail draws a measured tail as a line as far as it is firm, and then as hollow points.
func (c *chart) addTail(name string, s style, curve tail.Curve) {
	var firm, hollow []point
	for _, p := range curve {
		switch {
		case p.Level == 0 || p.CCDF == 0: // A logarithmic axis has no place for these.
		case p.Excursions >= stored.FirmExcursions:
			firm = append(firm, point{x: p.Level, y: p.CCDF})
		default:
			hollow = append(hollow, point{x: p.Level, y: p.CCDF})
		}
	}
	if len(firm) < 2 { // One point makes no line.
		c.add(series{name: name, style: s.hollow(), points: append(firm, hollow...)})
		return
	}
	c.add(series{name: name, style: s, points: firm})
	c.add(series{style: s.hollow(), points: hollow})
}

// trimPlateau leaves out all but the last few of the short delays that every packet exceeds.
func (c *chart) trimPlateau() {
	const kept = 3
	for i := range c.series {
		s := &c.series[i]
		for len(s.points) > kept+1 && s.points[kept].y == 1 {
			s.points = s.points[1:]
		}
	}
}

// finishTails completes a chart of measured tails. It explains hollow points in the legend, if there are any.
func (c *chart) finishTails() {
	if slices.ContainsFunc(c.series, series.isHollow) {
		c.series = append(c.series, series{name: "under 10 busy periods", style: aloneStyle.hollow()})
	}
	c.reachOne()
}

// reachOne lets the axis of probabilities span at least a decade and reach 1, where bounds start.
func (c *chart) reachOne() {
	if c.isEmpty() {
		return
	}
	c.setRanges()
	c.y.from = min(c.y.from, 0.09)
	c.y.to = 1.3
}
