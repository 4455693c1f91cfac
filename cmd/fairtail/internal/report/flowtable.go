package report

import (
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

// flowHeads are the heads of the cells that flowRow returns.
var flowHeads = []string{
	"flow", "system", "mean rate", "weight", "packets",
	"mean backlog", "99% backlog", "max backlog",
	"mean delay", "99% delay", "max delay",
	"lost", "ν alone", "isolation",
}

// flowTable has a row for each listed flow in each system.
func flowTable(r *stored.Result) *table {
	if r.Command == "predict" {
		return predictionTable(r)
	}
	systems := r.Link.LinkSystems()
	if r.Command == "fit" {
		systems = []string{stored.Alone}
	}
	t := &table{Heads: slices.Clone(flowHeads)}
	if r.Flows > 1 {
		t.Rows = flowRows(r, r.Link, systems)
	}
	tooLong := len(r.Listed)*len(systems) > mostTableRows
	for i, f := range r.Listed {
		if tooLong && i == stored.MostTracked { // The smaller flows appear in the main system only.
			systems = systems[:1]
		}
		t.Rows = append(t.Rows, flowRows(r, f, systems)...)
	}
	return t.withoutEmptyColumns()
}

func flowRows(r *stored.Result, f *stored.Flow, systems []string) [][]cell {
	var rows [][]cell
	for _, system := range systems {
		if measured := f.In(system); measured != nil {
			rows = append(rows, flowRow(r, f, measured))
		}
	}
	return rows
}

func flowRow(r *stored.Result, f *stored.Flow, m *results.FlowRow) []cell {
	var weight, packets, lost, nu, isolation cell
	if f != r.Link && r.Flows > 1 {
		weight = quantity(m.Weight, units.Number)
		if stored.UsesWeights(m.System) {
			isolation.Text = isolationStatus(r, f.Isolation)
		}
	}
	if m.Packets > 0 {
		packets = count(m.Packets)
	}
	if slices.ContainsFunc(r.Link.Systems, func(row results.FlowRow) bool { return row.LostBytes > 0 }) {
		lost = quantity(m.LostBytes/float64(m.Bytes), units.Percent)
	}
	if fitted := f.BestNu(); fitted.Value != nil {
		nu = cell{Text: markedNu(fitted), Key: fitted.Value}
	}
	return []cell{
		{Text: flowName(f.Name)},
		{Text: systemName(m.System)},
		quantity(float64(m.Bytes)/r.Span, rate),
		weight,
		packets,
		quantity(m.MeanBacklog, units.Bytes),
		quantity(f.Percentile99(m.System, stored.Backlog), units.Bytes),
		quantity(m.MaxBacklog, units.Bytes),
		quantity(stored.OrNaN(m.MeanDelay), units.Seconds),
		quantity(f.Percentile99(m.System, stored.Delay), units.Seconds),
		quantity(stored.OrNaN(m.MaxDelay), units.Seconds),
		lost,
		nu,
		isolation,
	}
}
