package report

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/tail"
)

func quantity(value float64, format func(float64) string) cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return cell{}
	}
	return cell{format(value), &value}
}

func count(n int64) cell { return cell{units.Digits(n), new(float64(n))} }

// withoutEmpty drops the columns that have nothing in them.
func (t *table) withoutEmpty() *table {
	for column := range slices.Backward(t.Heads) {
		if !slices.ContainsFunc(t.Rows, func(row []cell) bool { return row[column].Text != "" }) {
			t.Heads = slices.Delete(t.Heads, column, column+1)
			for i := range t.Rows {
				t.Rows[i] = slices.Delete(t.Rows[i], column, column+1)
			}
		}
	}
	return t
}

// percentile returns the 99th, or NaN.
func percentile(f *stored.Flow, system, metric string) float64 {
	row := f.In(system)
	if row == nil {
		return nan
	}
	d := tail.Distribution{Mean: row.MeanBacklog, Max: row.MaxBacklog, Tail: curveOf(f, system, metric)}
	if metric == "delay" {
		d.Mean, d.Max = orNaN(row.MeanDelay), orNaN(row.MaxDelay)
	}
	if value, ok := d.Quantile(0.99); ok {
		return value
	}
	return nan
}

func status(r *stored.Result, part *results.IsolationRow) string {
	switch {
	case part == nil:
		return ""
	case part.ExposedTo == nil || part.Status != "exposed" && r.Flows > mostRows: // among many, any one is a guess
		return part.Status
	case part.Status == "exposed":
		return "exposed to " + *part.ExposedTo
	}
	return "exposure to " + *part.ExposedTo + " uncertain"
}

// nuText marks a weak fit, and one at a limit.
func nuText(f *stored.Flow) cell {
	row, nu := fitted(f, "backlog", "wb", "nu", nil)
	c := quantity(nu, units.Number)
	if c.Key != nil {
		c.Text = nuWords(nu, row.Note)
	}
	return c
}

var flowHeads = []string{"flow", "system", "mean rate", "weight", "packets", "mean backlog", "99% backlog", "max backlog", "mean delay", "99% delay", "max delay", "lost", "ν alone", "isolation"}

func flowRows(r *stored.Result, f *stored.Flow, systems []string) (rows [][]cell) {
	lossy := slices.ContainsFunc(r.Link.Systems, func(row results.FlowRow) bool { return row.LostBytes > 0 })
	for _, system := range systems {
		m := f.In(system)
		if m == nil {
			continue
		}
		row := []cell{
			{Text: nameOf(f)}, {Text: systemName(system)}, quantity(float64(m.Bytes)/r.Span, rate), {}, {},
			quantity(m.MeanBacklog, units.Bytes), quantity(percentile(f, system, "backlog"), units.Bytes), quantity(m.MaxBacklog, units.Bytes),
			quantity(orNaN(m.MeanDelay), units.Seconds), quantity(percentile(f, system, "delay"), units.Seconds), quantity(orNaN(m.MaxDelay), units.Seconds),
			{}, nuText(f), {},
		}
		if f != r.Link && r.Flows > 1 {
			if row[3] = quantity(m.Weight, units.Number); system != "fifo" && system != "priority" {
				row[13].Text = status(r, f.Part)
			}
		}
		if m.Packets > 0 {
			row[4] = count(m.Packets)
		}
		if lossy {
			row[11] = quantity(m.LostBytes/float64(m.Bytes), units.Percent)
		}
		rows = append(rows, row)
	}
	return rows
}

// mostTableRows keeps a table of many flows in many systems small.
const mostTableRows = 1200

func flowTable(r *stored.Result) *table {
	if r.Command == "predict" {
		t := &table{Heads: []string{"flow", "mean rate", "weight", "guaranteed rate", "share", "isolation"}}
		for _, f := range r.Listed {
			p := f.Part
			t.Rows = append(t.Rows, []cell{
				{Text: f.Name}, quantity(p.MeanRate, rate), quantity(p.Weight, units.Number), quantity(p.GuaranteedRate, rate), quantity(p.Share, rate), {Text: status(r, p)},
			})
		}
		return t.withoutEmpty()
	}
	t, systems := &table{Heads: slices.Clone(flowHeads)}, onLink(r.Link)
	if r.Command == "fit" {
		systems = []string{"alone"}
	}
	if r.Flows > 1 {
		t.Rows = flowRows(r, r.Link, systems)
	}
	for i, f := range r.Listed {
		if len(r.Listed)*len(systems) > mostTableRows && i == stored.MostTracked {
			systems = systems[:1]
		}
		t.Rows = append(t.Rows, flowRows(r, f, systems)...)
	}
	return t.withoutEmpty()
}

func theoryTable(r *stored.Result) *table {
	t := &table{Heads: []string{"result", "kind", "flow", "levels compared", "crossed at", "tail over bound, at most", "predicted", "measured", "note"}}
	for _, c := range r.Bounds {
		if (replay.Bound{Name: c.Name}).OfBuffer() {
			continue
		}
		row := []cell{{Text: c.Name}, {Text: string(c.Kind)}, {}, count(int64(c.Points)), {}, {}, {}, {}, {}}
		if c.Kind != replay.KindExact && c.Kind != replay.KindAsymptotic {
			row[4] = count(int64(c.Crossed))
		}
		if c.Closest > 0 {
			row[5] = quantity(c.Closest, units.Percent)
		}
		t.Rows = append(t.Rows, row)
	}
	for _, f := range append(r.Tracked(), r.Link) {
		for _, b := range f.Bounds {
			if format := figureFormat(b.Name); (replay.Bound{Name: b.Name}).OfBuffer() {
				t.Rows = append(t.Rows, []cell{
					{Text: b.Name}, {Text: b.Kind}, {Text: nameOf(f)}, {}, {}, {}, quantity(b.Value, format), quantity(orNaN(b.Measured), format), {Text: b.Note},
				})
			}
		}
	}
	return t.withoutEmpty()
}

func figureFormat(name string) func(float64) string {
	if name == "loss_rate" {
		return func(value float64) string { return number(value) + " B/s" }
	}
	return number
}

func unmetTable(r *stored.Result) *table {
	t := &table{Heads: []string{"result", "for", "the condition that failed"}, Prose: true}
	for _, u := range r.Unmet {
		whose := nameOf(&stored.Flow{Name: u.Flow})
		if u.Flows > 1 {
			whose = units.Count(u.Flows, "flow")
		}
		t.Rows = append(t.Rows, []cell{{Text: u.Name}, {Text: whose}, {Text: u.Condition}})
	}
	return t
}

func regionTable(r *stored.Result) *table {
	t, points := new(table), regionPoints(r)
	for _, at := range points[:min(len(points), mostTableRows)] {
		var row []cell
		t.Heads = nil
		for _, class := range at {
			t.Heads, row = append(t.Heads, class.Flow), append(row, count(class.Sources))
		}
		first := at[0]
		t.Heads = append(t.Heads, "", "overflow", "simulated", "loss probability", "simulated")
		t.Rows = append(t.Rows, append(row, cell{Text: map[bool]string{true: "inside", false: "outside"}[first.Inside]},
			quantity(first.Overflow, number), quantity(orNaN(first.MeasuredOverflow), number), quantity(first.Loss, number), quantity(orNaN(first.MeasuredLoss), number)))
	}
	return t.withoutEmpty()
}
