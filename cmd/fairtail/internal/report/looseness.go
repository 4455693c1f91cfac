package report

import (
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/result"
)

// This file says how much more backlog the bounds allow than was measured.

func loosenessOf(flows []*stored.Flow) (all []result.Looseness) {
	for _, f := range flows {
		all = append(all, f.Looseness()...)
	}
	return all
}

func loosenessFinding(r *stored.Result) string { return summary.Looseness(loosenessOf(r.Tracked())) }

const (
	aboutFormulas = "A flow's 99% backlog is the one that it exceeds for 1% of the time. " +
		"Each column says how many times that backlog a formula allows, so 1 is as tight as a bound can be. " +
		"A formula marked * rests on assumptions, and may allow less than one run measured. " +
		"A flow that has no backlog for 99% of the time has no ratio. " +
		"Nor has a bound whose stored levels end before it falls to 1%."
	aboutSimulated = "The same ratio to each flow's 99% backlog, for the bounds that are no formulas " +
		"and come from other queues, simulated on the same input. " +
		"split_measured is the theorem behind split, on the flows' measured tails and not on fitted curves. " +
		"guaranteed_rate is the flow alone at the rate that its weight guarantees, and total is all flows together."
)

// addLooseness adds one table for the formulas, and one for the bounds from simulated queues.
func (p *Page) addLooseness(r *stored.Result) {
	var formulas, simulated []result.Looseness
	for _, l := range loosenessOf(append(r.Tracked(), r.Link)) {
		switch {
		case l.Simulated:
			simulated = append(simulated, l)
		case worthALine(l.Name):
			formulas = append(formulas, l)
		}
	}
	p.addSection("How loose the formulas are", aboutFormulas).Table = loosenessTable(formulas)
	p.addSection("How loose the bounds from simulated queues are", aboutSimulated).Table = loosenessTable(simulated)
}

// loosenessTable has a row for each flow in each system, and a column for each bound. Without a ratio it is empty.
func loosenessTable(all []result.Looseness) *table {
	t := &table{Heads: []string{"flow", "system", "99% backlog"}}
	if !slices.ContainsFunc(all, func(l result.Looseness) bool { return l.Ratio != nil }) {
		return t
	}
	for _, l := range all {
		t.Heads = appendNew(t.Heads, loosenessHead(l))
	}
	type rowKey struct {
		flow   string
		system replay.System
	}
	rows := make(map[rowKey][]cell)
	for _, l := range all {
		key := rowKey{flow: l.Flow, system: l.System}
		if rows[key] == nil {
			row := make([]cell, len(t.Heads))
			copy(row, textCells(flowName(l.Flow), systemName(string(l.System))))
			row[2] = quantity(l.Measured, units.Bytes)
			rows[key] = row
			t.Rows = append(t.Rows, row)
		}
		rows[key][slices.Index(t.Heads, loosenessHead(l))] = quantity(stored.OrNaN(l.Ratio), summary.Times)
	}
	return t.withoutEmptyColumns()
}

func loosenessHead(l result.Looseness) string {
	if l.Kind == replay.KindGuaranteed {
		return l.Name
	}
	return l.Name + "*"
}
