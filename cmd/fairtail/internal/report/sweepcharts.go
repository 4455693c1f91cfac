package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/tail"
)

const (
	// mostLines is how many settings of the other keys a chart against one key draws.
	mostLines = 7
	// mostPooledTails is how many points of a sweep have their tail drawn.
	mostPooledTails = 9
)

// response is something that is measured at each point of a sweep, and drawn against each varied key.
type response struct {
	id, title string
	y         axis
	measured  map[int64]point // Only y and its interval are set.
	predicted map[int64]prediction
}

// prediction is what theory gives for a response at one point.
type prediction struct {
	name  string
	value float64
}

func sweepCharts(g *stored.Grid, flow string) []*chart {
	tails := pooledBacklogs(g, flow)
	responses := []response{backlogResponse(g, flow, tails), delayResponse(g, flow), lossResponse(g, flow)}
	var charts []*chart
	for key := range g.Keys {
		for _, r := range responses {
			charts = append(charts, r.against(g, key))
		}
	}
	return append(charts, pooledBacklogChart(g, flow, tails))
}

// pooledBacklogs returns the tail of a flow's backlog at each point, in that point's main system.
func pooledBacklogs(g *stored.Grid, flow string) map[int64][]results.PooledTailRow {
	tails := make(map[int64][]results.PooledTailRow)
	for _, at := range g.Points {
		system := g.MainSystem(at)
		for _, row := range g.Tails {
			if row.Point == at && row.Flow == flow && row.System == system && row.Metric == stored.Backlog {
				tails[at] = append(tails[at], row)
			}
		}
	}
	return tails
}

// commonFirmLevel returns the highest backlog at which every point's tail is firm for the average seed.
func commonFirmLevel(tails map[int64][]results.PooledTailRow) float64 {
	common := math.Inf(1)
	for _, rows := range tails {
		highest := 0.0
		for _, row := range rows {
			if row.CCDF > 0 && row.Excursions >= stored.FirmExcursions*row.Seeds {
				highest = row.Level
			}
		}
		common = min(common, highest)
	}
	return common
}

// backlogResponse is the part of the time that the backlog is above one level, the same at every point.
func backlogResponse(g *stored.Grid, flow string, tails map[int64][]results.PooledTailRow) response {
	if len(tails) == 0 {
		return response{}
	}
	level := commonFirmLevel(tails)
	measured := make(map[int64]point)
	for at, rows := range tails {
		for _, row := range rows {
			if row.Level == level {
				measured[at] = point{y: row.CCDF, low: stored.OrNaN(row.Low), high: stored.OrNaN(row.High)}
			}
		}
	}
	return response{
		id:       "backlog",
		title:    "Time with over " + units.Bytes(level) + " queued: " + flowName(flow),
		y:        probabilityAxis("part of the time"),
		measured: measured,
		predicted: predictions(g, flow, func(row results.PooledBoundRow) bool {
			return row.Level == level && !stored.OfBuffer(row.Name)
		}),
	}
}

func delayResponse(g *stored.Grid, flow string) response {
	return response{
		id:       "delay",
		title:    "Mean delay of " + flowName(flow),
		y:        secondsAxis("mean delay").logarithmic(),
		measured: measures(g, flow, "mean_delay_s"),
	}
}

func lossResponse(g *stored.Grid, flow string) response {
	return response{
		id:        "loss",
		title:     "Loss rate of " + flowName(flow),
		y:         axis{label: "loss rate", format: formatOf("loss_rate"), log: true},
		measured:  measures(g, flow, "loss_rate_bytes_per_s"),
		predicted: predictions(g, flow, func(row results.PooledBoundRow) bool { return row.Name == "loss_rate" }),
	}
}

func measures(g *stored.Grid, flow, name string) map[int64]point {
	points := make(map[int64]point)
	for _, at := range g.Points {
		if row, ok := g.Measure(at, flow, name); ok {
			points[at] = point{y: row.Value, low: stored.OrNaN(row.Low), high: stored.OrNaN(row.High)}
		}
	}
	return points
}

// predictions returns the best of the wanted results of theory at each point that has any.
func predictions(g *stored.Grid, flow string, wanted func(results.PooledBoundRow) bool) map[int64]prediction {
	all := make(map[int64]prediction)
	for _, at := range g.Points {
		var rows []results.PooledBoundRow
		for _, row := range g.Bounds {
			if row.Point == at && row.Flow == flow && worthALine(row.Name) && wanted(row) {
				rows = append(rows, row)
			}
		}
		if best, ok := bestPrediction(rows, g.MainSystem(at)); ok {
			all[at] = best
		}
	}
	return all
}

// bestPrediction returns an exact result, or else an asymptotic one, or else the least upper bound.
// That is a formula if any applies, since a bound from simulated queues would pass for a success of theory.
// A result for GPS can stand in as an estimate for a scheduler, but not as a bound.
func bestPrediction(rows []results.PooledBoundRow, system string) (prediction, bool) {
	for _, kind := range []replay.Kind{replay.KindExact, replay.KindAsymptotic} {
		for _, row := range rows {
			if replay.Kind(row.Kind) == kind && (row.System == system || row.System == stored.GPS) {
				return prediction{name: fmt.Sprintf("%s (%s)", row.Name, row.Kind), value: row.Value}, true
			}
		}
	}
	if least, found := leastUpperBound(rows, system, false); found {
		return prediction{name: "the least upper bound by a formula", value: least}, true
	}
	least, found := leastUpperBound(rows, system, true)
	return prediction{name: "the least upper bound from simulated queues", value: least}, found
}

// leastUpperBound looks at either the formulas, or the bounds from simulated queues.
func leastUpperBound(rows []results.PooledBoundRow, system string, simulated bool) (least float64, found bool) {
	least = 1
	for _, row := range rows {
		isWanted := row.System == system && replay.Bound{Name: row.Name}.Simulated() == simulated
		if isWanted && stored.BoundsAbove(row.Kind) {
			least = min(least, row.Value)
			found = true
		}
	}
	return least, found
}

// against draws the response against Keys[key], with a line for each setting of the other keys.
func (r response) against(g *stored.Grid, key int) *chart {
	x, places := keyAxis(g, key)
	c := &chart{id: r.id + "-by-" + g.Keys[key], title: r.title, x: x, y: r.y}
	var measured, predicted []series
	named := make(map[string]bool)
	for _, at := range g.Points {
		others := g.LabelWithout(at, key)
		n := slices.IndexFunc(measured, func(s series) bool { return s.name == others })
		if n < 0 && len(measured) == mostLines {
			c.caption += " Only the first settings of the other keys are drawn."
			break
		}
		if n < 0 {
			n = len(measured)
			s := responseStyle(n, x)
			measured = append(measured, series{name: others, style: s})
			predicted = append(predicted, series{style: style{colour: s.colour, width: 0.9, dashes: dashed}})
		}
		if p, ok := r.measured[at]; ok {
			p.x = places[at]
			measured[n].points = append(measured[n].points, p)
		}
		if theory, ok := r.predicted[at]; ok {
			predicted[n].points = append(predicted[n].points, point{x: places[at], y: theory.value})
			if !named[theory.name] {
				c.caption += " Dashed: " + theory.name + "."
			}
			named[theory.name] = true
		}
	}
	for _, s := range append(measured, predicted...) {
		slices.SortStableFunc(s.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		c.add(s)
	}
	return c
}

// responseStyle joins the marks by a line only on an axis of numbers, since nothing lies between two names.
func responseStyle(n int, x axis) style {
	s := markStyle(n)
	if x.names == nil {
		s.width = 1.3
	}
	return s
}

// pooledBacklogChart shows the whole tail at some points, which are taken evenly from the sweep.
func pooledBacklogChart(g *stored.Grid, flow string, tails map[int64][]results.PooledTailRow) *chart {
	c := backlogAxes("backlog", "Pooled backlog of "+flowName(flow))
	every := (len(g.Points)-1)/mostPooledTails + 1
	for n := 0; n < len(g.Points); n += every {
		at := g.Points[n]
		var curve tail.Curve
		for _, row := range tails[at] {
			curve = append(curve, tail.Point{Level: row.Level, CCDF: row.CCDF, Excursions: row.Excursions})
		}
		c.addTail(g.Label(at), measuredStyle(n/every), curve)
	}
	c.finishTails()
	return c
}
