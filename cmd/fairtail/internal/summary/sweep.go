package summary

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

const mostPooledRows = 24

// Sweep describes the runs of a sweep, and with pooled tables their results under each point's first scheduler.
func Sweep(dir string, made, found, all int, pooled *stored.Pooled) string {
	var p page
	p.paragraph("Runs", "%d made now, %d there already, of %d", made, found, all)
	if pooled != nil {
		p.line("")
		p.pooled(pooled)
		p.line("")
		p.paragraph("Key", "± is half of a 95%% interval across the seeds. With heavy tails and few seeds it lies too low more often than that.")
	}
	p.files(dir)
	return p.String()
}

func (p *page) pooled(pooled *stored.Pooled) {
	settings := make(map[int64]string)
	var keys string
	for _, row := range pooled.Settings {
		if row.Key == "" {
			continue
		}
		if settings[row.Point] += Text(row.Value) + "\t"; row.Point == 0 {
			keys += Text(row.Key) + "\t"
		}
	}
	columns := map[string]func(float64) string{"mean_backlog_bytes": units.Bytes, "mean_delay_s": units.Seconds, "loss_probability": units.Percent}
	var rows []map[string]string
	var last results.PooledRow
	for _, m := range pooled.Measures {
		if len(rows) == 0 || m.Point != last.Point || m.Flow != last.Flow {
			last, rows = m, append(rows, map[string]string{"": settings[m.Point] + Text(m.Flow)})
		}
		if format := columns[m.Measure]; format != nil && m.System == last.System && m.Value > 0 {
			if rows[len(rows)-1][m.Measure] = format(m.Value); m.High != nil {
				rows[len(rows)-1][m.Measure] += " ± " + format(*m.High-m.Value)
			}
		}
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(table, "%sflow\tmean backlog\tmean delay\tlost\n", keys)
	for _, row := range rows[:min(len(rows), mostPooledRows)] {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", row[""], row["mean_backlog_bytes"], row["mean_delay_s"], row["loss_probability"])
	}
	_ = table.Flush()
	for line := range strings.Lines(text.String()) {
		p.line("%s", strings.TrimSpace(line))
	}
	if len(rows) > mostPooledRows {
		p.line("… and more in pooled_flows.parquet")
	}
}
