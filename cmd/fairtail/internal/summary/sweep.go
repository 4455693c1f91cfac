package summary

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

const maxPooledRows = 24

// RunCounts says how far a sweep has come.
type RunCounts struct {
	Made    int // by this command
	Present int // in the folder now, with those just made
	All     int // in the whole sweep
}

// Sweep describes the runs of a sweep. Unless pooled is nil, it adds a table of each point's results
// under its first scheduler.
func Sweep(dir string, runs RunCounts, pooled *stored.Pooled) string {
	var p page
	p.paragraph("Runs", "%d made now, %d there already, of %d", runs.Made, runs.Present-runs.Made, runs.All)
	if pooled != nil {
		p.blankLine()
		p.pooledTable(pooled)
		p.blankLine()
		p.paragraph("Key", "± is half of a 95%% interval across the seeds. "+
			"With heavy tails and few seeds it lies too low more often than that.")
	}
	p.files(dir)
	return p.String()
}

func (p *page) pooledTable(pooled *stored.Pooled) {
	keys, values := settingCells(pooled.Settings)
	table := [][]string{append(keys, "flow", "mean backlog", "mean delay", "lost")}
	rows := pooledRows(pooled.Measures)
	for _, row := range rows[:min(len(rows), maxPooledRows)] {
		table = append(table, slices.Concat(values[row.point], []string{row.flow, row.backlog, row.delay, row.lost}))
	}
	p.alignedTable(table)
	if len(rows) > maxPooledRows {
		p.line("… and more in pooled_flows.parquet")
	}
}

// settingCells returns the keys that a sweep varies, and their values at each point.
func settingCells(settings []results.SettingRow) (keys []string, values map[int64][]string) {
	values = make(map[int64][]string)
	for _, row := range settings {
		if row.Key == "" {
			continue // This sweep varies only the seed.
		}
		if row.Point == 0 {
			keys = append(keys, row.Key)
		}
		values[row.Point] = append(values[row.Point], row.Value)
	}
	return keys, values
}

// pooledRow is one flow at one point, in the first system that it has. The cell of a figure that is 0 stays empty.
type pooledRow struct {
	point                int64
	flow, system         string
	backlog, delay, lost string
}

// pooledRows takes measures in which those of one flow at one point are next to each other.
func pooledRows(measures []results.PooledRow) (rows []*pooledRow) {
	var row *pooledRow
	for _, m := range measures {
		if row == nil || m.Point != row.point || m.Flow != row.flow {
			row = &pooledRow{point: m.Point, flow: m.Flow, system: m.System}
			rows = append(rows, row)
		}
		if m.System != row.system {
			continue
		}
		switch m.Measure {
		case "mean_backlog_bytes":
			row.backlog = pooledCell(m, units.Bytes)
		case "mean_delay_s":
			row.delay = pooledCell(m, units.Seconds)
		case "loss_probability":
			row.lost = pooledCell(m, units.Percent)
		}
	}
	return rows
}

func pooledCell(m results.PooledRow, format formatter) string {
	switch {
	case m.Value <= 0:
		return ""
	case m.High == nil:
		return format(m.Value)
	default:
		// The lower end may have been cut off at 0, so the upper one gives the half-width.
		return format(m.Value) + " ± " + format(*m.High-m.Value)
	}
}

// alignedTable writes rows in columns that are as wide as their cells need.
func (p *page) alignedTable(rows [][]string) {
	const gap = 2
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, gap, ' ', 0)
	for _, row := range rows {
		// The cells are escaped first, because a tab in one would start a new column.
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = Text(cell)
		}
		_, _ = fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	_ = columns.Flush() // A strings.Builder never fails.
	for line := range strings.Lines(text.String()) {
		p.line("%s", strings.TrimSpace(line))
	}
}
