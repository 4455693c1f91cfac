package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

// sweepPage is the report of a sweep, from its tables that are pooled over the seeds.
func sweepPage(r *stored.Result) *Page {
	g := r.Pooled.Grid()
	var seeds int64
	for _, row := range g.Settings {
		seeds = max(seeds, row.Seeds)
	}
	p := &Page{
		Title: "Sweep over " + list(append(slices.Clone(g.Keys), "seeds")),
		Subtitle: fmt.Sprintf("%s, each with up to %s. The figures are of each run's first scheduler.",
			units.Count(len(g.Points), "setting"), units.Count(seeds, "seed")),
		Cautions: append(slices.Clone(r.Warnings), "Bars and ± are 95% intervals across seeds. "+
			"With heavy tails, a few seeds mostly miss the rare bursts, and the interval then lies too low."),
	}
	for _, flow := range first(g.Flows, fewFlows) {
		p.Findings = append(p.Findings, sweepFinding(g, flow))
	}
	for i, flow := range g.Flows {
		p.show(p.addFlowSection(i, flow, ""), flowName(flow), sweepCharts(g, flow)...)
	}
	p.addSection("Pooled results", sortHint).Table = sweepTable(g)
	return p
}

// sweepFinding names the settings at which a flow's mean backlog is lowest and highest.
func sweepFinding(g *stored.Grid, flow string) string {
	var backlogs []results.PooledRow
	for _, at := range g.Points {
		if row, ok := g.Measure(at, flow, "mean_backlog_bytes"); ok {
			backlogs = append(backlogs, row)
		}
	}
	var lowest, highest results.PooledRow
	if len(backlogs) > 0 {
		byValue := func(a, b results.PooledRow) int { return cmp.Compare(a.Value, b.Value) }
		lowest, highest = slices.MinFunc(backlogs, byValue), slices.MaxFunc(backlogs, byValue)
	}
	if lowest.Point == highest.Point {
		return fmt.Sprintf("The mean backlog of %s is %s.", flowName(flow), units.Bytes(lowest.Value))
	}
	return fmt.Sprintf("The mean backlog of %s goes from %s (%s) to %s (%s).", flowName(flow),
		units.Bytes(lowest.Value), g.Label(lowest.Point), units.Bytes(highest.Value), g.Label(highest.Point))
}

var pooledColumns = []struct {
	measure, head string
	format        func(float64) string
}{
	{"mean_backlog_bytes", "mean backlog", units.Bytes},
	{"max_backlog_bytes", "a run's max backlog", units.Bytes},
	{"mean_delay_s", "mean delay", units.Seconds},
	{"loss_probability", "lost", units.Percent},
}

// sweepTable has a row for each point, flow and system. pooled_flows.parquet has the measures of each together.
func sweepTable(g *stored.Grid) *table {
	t := &table{Heads: append(slices.Clone(g.Keys), "flow", "system")}
	firstMeasure := len(t.Heads)
	for _, column := range pooledColumns {
		t.Heads = append(t.Heads, column.head)
	}
	var previous results.PooledRow
	var row []cell
	for _, m := range g.Measures {
		if !stored.SharesLink(m.System) {
			continue
		}
		if row == nil || m.Point != previous.Point || m.Flow != previous.Flow || m.System != previous.System {
			if len(t.Rows) == mostTableRows {
				break
			}
			row = make([]cell, len(t.Heads))
			copy(row, append(textCells(g.Values[m.Point]...), textCells(flowName(m.Flow), systemName(m.System))...))
			t.Rows = append(t.Rows, row)
			previous = m
		}
		for i, column := range pooledColumns {
			if column.measure == m.Measure {
				row[firstMeasure+i] = pooledCell(m, column.format)
			}
		}
	}
	return t.withoutEmptyColumns()
}

func pooledCell(m results.PooledRow, format func(float64) string) cell {
	c := quantity(m.Value, format)
	if m.High != nil {
		c.Text += " ± " + format(*m.High-m.Value)
	}
	return c
}
