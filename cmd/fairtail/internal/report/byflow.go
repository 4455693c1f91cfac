package report

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// This file draws the charts that have a row for each flow.

// mostChartRows is how many flows such a chart has.
const mostChartRows = 12

// addFlowMarks draws a mark for each of the largest flows in each system for which the link has a value.
func (c *chart) addFlowMarks(r *stored.Result, value func(*results.FlowRow) float64) {
	flows := slices.Clone(first(r.Listed, mostChartRows))
	if r.Flows > 1 {
		flows = append(flows, r.Link)
	}
	slices.Reverse(flows) // The axis runs upwards, and the largest flow belongs at the top.
	for _, f := range flows {
		c.y.names = append(c.y.names, flowName(f.Name))
	}
	systems := slices.DeleteFunc(r.Link.LinkSystems(), func(system string) bool {
		return math.IsNaN(value(r.Link.In(system)))
	})
	middle := float64(len(systems)-1) / 2
	for n, system := range systems {
		// The systems are spread over half a row, so that equal values do not hide each other.
		offset := 0.5 * (middle - float64(n)) / float64(len(systems))
		s := series{name: systemName(system), style: markStyle(n)}
		for i, f := range flows {
			if row := f.In(system); row != nil {
				s.points = append(s.points, point{x: value(row), y: float64(i) + offset})
			}
		}
		c.add(s)
	}
}

func lossChart(r *stored.Result) *chart {
	c := &chart{
		id:      "loss",
		title:   "Loss",
		caption: "A flow without a mark lost nothing.",
		x:       axis{label: "part of its bytes lost", format: units.Percent, log: true},
	}
	c.addFlowMarks(r, func(row *results.FlowRow) float64 { return row.LostBytes / float64(row.Bytes) })
	return c
}

func latenessChart(r *stored.Result) *chart {
	c := &chart{id: "lateness", title: "The latest packet, against GPS", x: secondsAxis("time after it left GPS")}
	c.addFlowMarks(r, func(row *results.FlowRow) float64 { return max(stored.OrNaN(row.MaxLateness), 0) })
	at := slices.IndexFunc(r.Guarantees, func(g replay.Guarantee) bool { return g.Name == replay.Lateness })
	if at >= 0 && !c.isEmpty() {
		c.addLatenessLimit(r.Guarantees[at].Limit)
	}
	return c
}

func (c *chart) addLatenessLimit(limit float64) {
	c.caption = "L/c is the largest packet's time on the link. WFQ and WF²Q are never later than that."
	xs, _ := c.extent()
	if slices.Max(xs) > 20*limit { // On a linear axis, the limit could not be told from 0.
		c.x.log = true
		for _, s := range c.series {
			for i := range s.points {
				s.points[i].x = max(s.points[i].x, limit/100)
			}
		}
		c.caption += " Less than a hundredth of it is drawn at that."
	}
	c.add(series{
		name:   "L/c = " + units.Seconds(limit),
		style:  fitStyle,
		points: []point{{x: limit, y: -0.5}, {x: limit, y: float64(len(c.y.names))}},
	})
}
