package report

import (
	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// theoryTable has a row for each result on tails, over all flows, and then one for each figure for a finite buffer.
func theoryTable(r *stored.Result) *table {
	t := &table{Heads: []string{
		"result", "kind", "flow",
		"levels compared", "crossed at",
		"predicted", "measured", "note",
	}}
	for _, check := range r.Bounds {
		if !stored.OfBuffer(check.Name) {
			t.Rows = append(t.Rows, tailResultRow(check))
		}
	}
	for _, f := range append(r.Tracked(), r.Link) {
		for _, row := range f.Bounds {
			if stored.OfBuffer(row.Name) {
				t.Rows = append(t.Rows, bufferResultRow(row))
			}
		}
	}
	return t.withoutEmptyColumns()
}

func tailResultRow(check replay.BoundCheck) []cell {
	var crossed cell
	if check.Kind != replay.KindExact && check.Kind != replay.KindAsymptotic { // Only a bound can be crossed.
		crossed = count(int64(check.Crossed))
	}
	return []cell{
		{Text: check.Name}, {Text: string(check.Kind)}, {},
		count(int64(check.Points)), crossed,
		{}, {}, {},
	}
}

func bufferResultRow(row results.BoundRow) []cell {
	format := formatOf(row.Name)
	return []cell{
		{Text: row.Name}, {Text: row.Kind}, {Text: flowName(row.Flow)},
		{}, {},
		quantity(row.Value, format), quantity(stored.OrNaN(row.Measured), format), {Text: row.Note},
	}
}

// unmetTable lists the results whose conditions the run does not meet.
func unmetTable(r *stored.Result) *table {
	t := &table{Heads: []string{"result", "for", "the condition that failed"}, Prose: true}
	for _, unmet := range r.Unmet {
		flows := flowName(unmet.Flow)
		if unmet.Flows > 1 {
			flows = units.Count(unmet.Flows, "flow")
		}
		t.Rows = append(t.Rows, textCells(unmet.Name, flows, unmet.Condition))
	}
	return t
}
