package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// overTime draws a value for each stretch. One without packets has none; it is drawn at 0 if idle says so, and else bridged.
func overTime(rows []results.SeriesRow, idle bool, value func(results.SeriesRow) float64) (points []point) {
	for i, row := range rows {
		if i > 0 && idle && row.Time > rows[i-1].Time+1.5*row.Length {
			points = append(points, point{x: rows[i-1].Time + row.Length}, point{x: row.Time - row.Length})
		}
		points = append(points, point{x: row.Time, y: value(row)})
	}
	return points
}

func backlogOverTime(rows []results.SeriesRow) []point {
	return overTime(rows, false, func(row results.SeriesRow) float64 { return row.MaxBacklog })
}

func seriesCharts(f *stored.Flow, rate float64, rateName string) []*chart {
	if len(f.Series) < 2 {
		return nil
	}
	first, last := f.Series[0], f.Series[len(f.Series)-1]
	backlog := &chart{id: "backlog-over-time", title: "Backlog of " + nameOf(f) + " over time", x: secondsAxis("time"), y: bytesAxis("backlog")}
	backlog.add(series{
		name:  fmt.Sprintf("%s: the most in each %s", systemName(first.System), units.Seconds(first.Length)),
		style: style{colour: blue, width: 0.9}, points: backlogOverTime(f.Series),
	})
	input := &chart{id: "input-over-time", title: "Input of " + nameOf(f) + " over time", x: secondsAxis("time"), y: rateAxis("rate")}
	input.add(series{name: "peak", style: style{colour: orange, width: 0.6}, points: overTime(f.Series, true, func(row results.SeriesRow) float64 { return 8 * row.PeakRate })})
	input.add(series{
		name:  "mean over " + units.Seconds(first.Length),
		style: style{colour: blue, width: 0.9}, points: overTime(f.Series, true, func(row results.SeriesRow) float64 { return 8 * row.MeanRate }),
	})
	if rate > 0 {
		input.add(series{name: rateName, style: style{colour: black, width: 0.9, dashes: dashes[0]}, points: []point{{y: 8 * rate}, {x: last.Time, y: 8 * rate}}})
	}
	return []*chart{backlog, input}
}

// mostRows is how many flows a chart with a row for each has.
const mostRows = 12

// byFlow draws a mark for each of the largest flows in each system.
func byFlow(c chart, r *stored.Result, value func(*results.FlowRow) float64) *chart {
	flows := slices.Clone(r.Listed[:min(len(r.Listed), mostRows)])
	if r.Flows > 1 {
		flows = append(flows, r.Link)
	}
	slices.Reverse(flows)
	for _, f := range flows {
		c.y.names = append(c.y.names, nameOf(f))
	}
	systems := slices.DeleteFunc(onLink(r.Link), func(system string) bool { return math.IsNaN(value(r.Link.In(system))) })
	for n, system := range systems {
		s := series{name: systemName(system), style: markStyle(n)}
		for i, f := range flows {
			if row := f.In(system); row != nil {
				s.points = append(s.points, point{x: value(row), y: float64(i) + 0.5*(float64(len(systems)-1)/2-float64(n))/float64(len(systems))})
			}
		}
		c.add(s)
	}
	return &c
}

func latenessChart(r *stored.Result) *chart {
	c := byFlow(chart{id: "lateness", title: "The latest packet, against GPS", x: secondsAxis("time after it left GPS")}, r, func(row *results.FlowRow) float64 {
		if row.MaxLateness == nil {
			return nan
		}
		return max(*row.MaxLateness, 0)
	})
	at := slices.IndexFunc(r.Guarantees, func(g replay.Guarantee) bool { return g.Name == replay.Lateness })
	if at < 0 || len(c.series) == 0 {
		return c
	}
	limit := r.Guarantees[at].Limit
	c.caption = "L/c is the largest packet's time on the link. WFQ and WF²Q are never later than that."
	if slices.ContainsFunc(c.series, func(s series) bool {
		return slices.ContainsFunc(s.points, func(p point) bool { return p.x > 20*limit })
	}) {
		c.x.log = true
		for i := range c.series {
			for k := range c.series[i].points {
				c.series[i].points[k].x = max(c.series[i].points[k].x, limit/100)
			}
		}
		c.caption += " Less than a hundredth of it is drawn at that."
	}
	c.add(series{name: "L/c = " + units.Seconds(limit), style: fitStyle, points: []point{{x: limit, y: -0.5}, {x: limit, y: float64(len(c.y.names))}}})
	return c
}

func lossChart(r *stored.Result) *chart {
	lost := axis{label: "part of its bytes lost", format: units.Percent, log: true}
	return byFlow(chart{id: "loss", title: "Loss", caption: "A flow without a mark lost nothing.", x: lost}, r,
		func(row *results.FlowRow) float64 { return row.LostBytes / float64(row.Bytes) })
}

// regionPoint is a point of a capacity region: its classes' rows.
type regionPoint []results.CapacityRow

func regionPoints(r *stored.Result) (points []regionPoint) {
	for _, row := range r.Capacity {
		if len(points) == 0 || points[len(points)-1][0].Point != row.Point {
			points = append(points, nil)
		}
		points[len(points)-1] = append(points[len(points)-1], row)
	}
	return points
}

// mostCells is the largest region that is drawn point by point.
const mostCells = 900

// regionChart draws the last two classes, with none of any other.
func regionChart(r *stored.Result) *chart {
	c := &chart{id: "region", title: "Capacity region", x: numberAxis(""), y: numberAxis("")}
	target := r.Scenario.Capacity
	inside, outside := series{name: "inside", style: markStyle(0)}, series{name: "just outside", style: style{colour: red, mark: draw.PyramidGlyph{}, radius: 2.8}}
	met := series{name: "simulated, and met the target", style: style{colour: black, mark: draw.SquareGlyph{}, radius: 5.5}}
	var width, height float64
	for _, at := range regionPoints(r) {
		last := at[len(at)-1]
		p := point{y: float64(last.Sources)}
		if c.y.label = "sources of " + last.Flow; len(at) > 1 {
			c.x.label, p.x = "sources of "+at[len(at)-2].Flow, float64(at[len(at)-2].Sources)
		}
		if slices.ContainsFunc(at[:max(len(at)-2, 0)], func(row results.CapacityRow) bool { return row.Sources > 0 }) {
			c.caption = "With no sources of the other classes; capacity.parquet has the rest."
			continue
		}
		if width, height = max(width, p.x), max(height, p.y); last.Inside {
			inside.points = append(inside.points, p)
		} else {
			outside.points = append(outside.points, p)
		}
		if measured := map[bool]*float64{true: last.MeasuredLoss, false: last.MeasuredOverflow}[target.Loss > 0]; measured != nil && *measured <= cmp.Or(target.Loss, target.Overflow) {
			met.points = append(met.points, p)
		}
	}
	if (width+1)*(height+1) <= mostCells {
		for _, top := range slices.Clone(inside.points) {
			for y := range int(top.y) {
				inside.points = append(inside.points, point{x: top.x, y: float64(y)})
			}
		}
	} else if width > 0 {
		inside.name, inside.style, outside.points = "the most that fit", measuredStyle(0), nil
	}
	c.x.from, c.x.to, c.y.from, c.y.to, c.x.whole, c.y.whole = -0.6, width*1.02+0.6, -0.6, height*1.02+0.6, true, true
	c.add(inside)
	c.add(outside)
	c.add(met)
	return c
}
