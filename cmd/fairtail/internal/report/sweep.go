package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/tail"
)

// grid is a sweep's points.
type grid struct {
	*stored.Pooled
	keys   []string
	values map[int64][]string // by point, in the order of the keys
	points []int64
}

func newGrid(pooled *stored.Pooled) *grid {
	g := &grid{Pooled: pooled, values: make(map[int64][]string)}
	for _, row := range pooled.Settings {
		if !slices.Contains(g.points, row.Point) {
			g.points = append(g.points, row.Point)
		}
		if row.Key != "" {
			if g.values[row.Point] = append(g.values[row.Point], row.Value); !slices.Contains(g.keys, row.Key) {
				g.keys = append(g.keys, row.Key)
			}
		}
	}
	return g
}

// label names a point by all its settings but one, or by all for −1.
func (g *grid) label(point int64, without int) string {
	var parts []string
	for k, value := range g.values[point] {
		if k != without {
			parts = append(parts, strings.TrimPrefix(strings.TrimPrefix(g.keys[k], "link."), "flows.")+" "+value)
		}
	}
	return strings.Join(parts, ", ")
}

// axisOf returns the axis of a key, and each point's place on it.
func (g *grid) axisOf(k int) (axis, map[int64]float64) {
	for _, kind := range []struct {
		axis  axis
		parse func(string) (float64, error)
	}{
		{numberAxis(g.keys[k]), func(s string) (float64, error) { return strconv.ParseFloat(s, 64) }},
		{bytesAxis(g.keys[k]), func(s string) (float64, error) { v, err := units.ParseSize(s); return float64(v), err }},
		{rateAxis(g.keys[k]), func(s string) (float64, error) { v, err := units.ParseRate(s); return 8 * float64(v), err }},
		{secondsAxis(g.keys[k]), func(s string) (float64, error) { v, err := units.ParseDuration(s); return v.Seconds(), err }},
	} {
		places, all := make(map[int64]float64), []float64(nil)
		for _, point := range g.points {
			if value, err := kind.parse(g.values[point][k]); err == nil && kind.axis.shows(value) {
				places[point], all = value, append(all, value)
			}
		}
		if a := kind.axis; len(places) == len(g.points) {
			low, high := slices.Min(all), slices.Max(all)
			if a.log = low > 0 && high >= 20*low; !a.log && high > low {
				a.from, a.to = low-(high-low)/20, high+(high-low)/20
			}
			return a, places
		}
	}
	a, places := axis{label: g.keys[k]}, make(map[int64]float64)
	for _, point := range g.points {
		if !slices.Contains(a.names, g.values[point][k]) {
			a.names = append(a.names, g.values[point][k])
		}
		places[point] = float64(slices.Index(a.names, g.values[point][k]))
	}
	return a, places
}

// mostLines is how many settings of the other keys a chart draws.
const mostLines = 7

// against draws a value and theory's against a key, with a line for each setting of the other keys.
func (g *grid) against(c chart, k int, value func(int64) (point, bool), theory func(int64) (string, float64)) *chart {
	var places map[int64]float64
	c.x, places = g.axisOf(k)
	var others []string
	var measured, predicted []series
	for _, at := range g.points {
		n := slices.Index(others, g.label(at, k))
		if n < 0 && len(others) == mostLines {
			c.caption += " Only the first settings of the other keys are drawn."
			break
		} else if n < 0 {
			n, others = len(others), append(others, g.label(at, k))
			s := markStyle(n)
			if c.x.names == nil {
				s.width = 1.3
			}
			measured, predicted = append(measured, series{name: others[n], style: s}), append(predicted, series{style: style{colour: s.colour, width: 0.9, dashes: dashes[0]}})
		}
		if p, ok := value(at); ok {
			p.x = places[at]
			measured[n].points = append(measured[n].points, p)
		}
		if name, y := theory(at); name != "" {
			if predicted[n].points = append(predicted[n].points, point{x: places[at], y: y}); !strings.Contains(c.caption, name) {
				c.caption += " Dashed: " + name + "."
			}
		}
	}
	for _, s := range append(measured, predicted...) {
		slices.SortStableFunc(s.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		c.add(s)
	}
	return &c
}

// system returns the first scheduler of a point, or GPS.
func (g *grid) system(at int64) string {
	if i := slices.IndexFunc(g.Measures, func(row results.PooledRow) bool { return row.Point == at }); i >= 0 {
		return g.Measures[i].System
	}
	return ""
}

func (g *grid) measure(flow, name string) func(int64) (point, bool) {
	return func(at int64) (point, bool) {
		i := slices.IndexFunc(g.Measures, func(row results.PooledRow) bool { return row.Point == at && row.Flow == flow && row.Measure == name })
		if i < 0 {
			return point{}, false
		}
		return point{y: g.Measures[i].Value, low: orNaN(g.Measures[i].Low), high: orNaN(g.Measures[i].High)}, true
	}
}

func noTheory(int64) (string, float64) { return "", 0 }

// theory returns the exact or asymptotic result that is wanted, or else the least upper bound.
func (g *grid) theory(flow string, wanted func(results.PooledBoundRow) bool) func(int64) (string, float64) {
	return func(at int64) (name string, value float64) {
		best, system := 0, g.system(at)
		for _, row := range g.Bounds {
			rank := map[string]int{"exact": 3, "asymptotic": 2, "guaranteed": 1, "upper": 1}[row.Kind]
			if row.Point != at || row.Flow != flow || !drawn(row.Name) || !wanted(row) || row.System != system && (rank < 2 || row.System != "gps") {
				continue
			}
			if rank > best || best == 1 && rank > 0 && row.Value < value {
				if best, name, value = rank, fmt.Sprintf("%s (%s)", row.Name, row.Kind), row.Value; rank == 1 {
					name, value = "the least upper bound", min(value, 1)
				}
			}
		}
		return name, value
	}
}

func (g *grid) tails(flow string) (rows map[int64][]results.PooledTailRow, common float64) {
	rows, common = make(map[int64][]results.PooledTailRow), -1
	for _, at := range g.points {
		var firm float64
		system := g.system(at)
		for _, row := range g.Tails {
			if row.Point == at && row.Flow == flow && row.System == system && row.Metric == "backlog" {
				if rows[at] = append(rows[at], row); row.CCDF > 0 && row.Excursions >= fewExcursions*row.Seeds {
					firm = row.Level
				}
			}
		}
		if len(rows[at]) > 0 && (common < 0 || firm < common) {
			common = firm
		}
	}
	return rows, common
}

func (g *grid) charts(flow string) (charts []*chart) {
	name := nameOf(&stored.Flow{Name: flow})
	tails, level := g.tails(flow)
	above := func(at int64) (point, bool) {
		i := slices.IndexFunc(tails[at], func(row results.PooledTailRow) bool { return row.Level == level })
		if i < 0 {
			return point{}, false
		}
		return point{y: tails[at][i].CCDF, low: orNaN(tails[at][i].Low), high: orNaN(tails[at][i].High)}, true
	}
	for k, key := range g.keys {
		of := func(id, title string, y axis) chart { return chart{id: id + "-by-" + key, title: title + name, y: y} }
		charts = append(charts,
			g.against(of("backlog", "Time with over "+units.Bytes(level)+" queued: ", chanceAxis("part of the time")), k, above, g.theory(flow,
				func(row results.PooledBoundRow) bool {
					return row.Level == level && !(replay.Bound{Name: row.Name}).OfBuffer()
				})),
			g.against(of("delay", "Mean delay of ", secondsAxis("mean delay").logarithmic()), k, g.measure(flow, "mean_delay_s"), noTheory),
			g.against(of("loss", "Loss rate of ", axis{label: "loss rate", format: figureFormat("loss_rate"), log: true}), k, g.measure(flow, "loss_rate_bytes_per_s"), g.theory(flow,
				func(row results.PooledBoundRow) bool { return row.Name == "loss_rate" })),
		)
	}
	pooled := backlogAxes(chart{id: "backlog", title: "Pooled backlog of " + name})
	every := (len(g.points)-1)/9 + 1
	for n := 0; n < len(g.points); n += every {
		var curve tail.Curve
		for _, row := range tails[g.points[n]] {
			curve = append(curve, tail.Point{Level: row.Level, CCDF: row.CCDF, Excursions: row.Excursions})
		}
		pooled.addTail(g.label(g.points[n], -1), measuredStyle(n/every), curve)
	}
	pooled.keyThin()
	return append(charts, pooled.upToOne())
}

var pooledColumns = []struct {
	measure, head string
	format        func(float64) string
}{
	{"mean_backlog_bytes", "mean backlog", units.Bytes}, {"max_backlog_bytes", "a run's max backlog", units.Bytes},
	{"mean_delay_s", "mean delay", units.Seconds}, {"loss_probability", "lost", units.Percent},
}

func (g *grid) table() *table {
	t := &table{Heads: append(slices.Clone(g.keys), "flow", "system")}
	for _, column := range pooledColumns {
		t.Heads = append(t.Heads, column.head)
	}
	var last results.PooledRow
	for _, m := range g.Measures {
		if m.System == "alone" || m.System == "guaranteed" {
			continue
		}
		if len(t.Rows) == 0 || m.Point != last.Point || m.Flow != last.Flow || m.System != last.System {
			if len(t.Rows) == mostTableRows {
				break
			}
			row := make([]cell, len(t.Heads))
			for k, value := range append(slices.Clone(g.values[m.Point]), nameOf(&stored.Flow{Name: m.Flow}), systemName(m.System)) {
				row[k].Text = value
			}
			last, t.Rows = m, append(t.Rows, row)
		}
		for i, column := range pooledColumns {
			if c := &t.Rows[len(t.Rows)-1][len(g.keys)+2+i]; column.measure == m.Measure {
				if *c = quantity(m.Value, column.format); m.High != nil {
					c.Text += " ± " + column.format(*m.High-m.Value)
				}
			}
		}
	}
	return t.withoutEmpty()
}

func (g *grid) findings() (sentences []string) {
	for _, flow := range g.Flows[:min(len(g.Flows), fewFlows)] {
		var lowest, highest int64
		backlog, found := g.measure(flow, "mean_backlog_bytes"), false
		value := func(at int64) float64 { p, _ := backlog(at); return p.y }
		for _, at := range g.points {
			if _, ok := backlog(at); ok && (!found || value(at) < value(lowest)) {
				lowest = at
			}
			if _, ok := backlog(at); ok && (!found || value(at) > value(highest)) {
				highest, found = at, true
			}
		}
		text := fmt.Sprintf("The mean backlog of %s is %s.", nameOf(&stored.Flow{Name: flow}), units.Bytes(value(lowest)))
		if lowest != highest {
			text = fmt.Sprintf("The mean backlog of %s goes from %s (%s) to %s (%s).", nameOf(&stored.Flow{Name: flow}),
				units.Bytes(value(lowest)), g.label(lowest, -1), units.Bytes(value(highest)), g.label(highest, -1))
		}
		sentences = append(sentences, text)
	}
	return sentences
}

func sweepPage(r *stored.Result) *Page {
	g := newGrid(r.Pooled)
	var seeds int64
	for _, row := range g.Settings {
		seeds = max(seeds, row.Seeds)
	}
	p := &Page{
		Title: "Sweep over " + list(append(slices.Clone(g.keys), "seeds")), Findings: g.findings(),
		Subtitle: fmt.Sprintf("%s, each with up to %s. The figures are of each run's first scheduler.", units.Count(len(g.points), "setting"), units.Count(seeds, "seed")),
		Cautions: append(slices.Clone(r.Warnings),
			"Bars and ± are 95% intervals across seeds. With heavy tails, a few seeds mostly miss the rare bursts, and the interval then lies too low."),
	}
	for i, flow := range g.Flows {
		s := p.section("Flow "+flow, "")
		if s.Folded = i >= unfolded; flow == "*" {
			s.Title = "All flows together"
		}
		p.show(s, nameOf(&stored.Flow{Name: flow}), g.charts(flow)...)
	}
	p.section("Pooled results", "Click a heading to sort.").Table = g.table()
	return p
}
