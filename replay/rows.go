package replay

import (
	"math"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// measurements yields every flow in every system, and the whole link last.
func (r *Result) measurements(yield func(*Flow, *Measured) bool) {
	for i := range len(r.Flows) + 1 {
		flow := r.flow(i)
		for k := range flow.Measured {
			if !yield(flow, &flow.Measured[k]) {
				return
			}
		}
	}
}

func (r *Result) flowRows(yield func(results.FlowRow) bool) {
	for flow, m := range r.measurements {
		row := results.FlowRow{
			Flow: flow.Name, System: string(m.System), Weight: flow.Weight, Packets: m.Packets, Bytes: m.Bytes,
			MeanBacklog: m.Backlog.Mean, MaxBacklog: m.Backlog.Max, LostBytes: m.LostBytes, LostPackets: m.LostPackets,
		}
		if m.Delivered > 0 {
			row.MeanDelay, row.MaxDelay = &m.Delay.Mean, &m.Delay.Max
		}
		if m.Comparison != nil {
			row.MaxLateness, row.MaxLag, row.MaxLead = &m.Lateness, &m.Lag, &m.Lead
		}
		if m.Occupancy != nil {
			row.Full = &m.Full
		}
		if !yield(row) {
			return
		}
	}
}

func (r *Result) tailRows(yield func(results.TailRow) bool) {
	for flow, m := range r.measurements {
		curve := func(metric string, points tail.Curve) bool {
			for _, p := range points {
				if !yield(results.TailRow{
					Flow: flow.Name, System: string(m.System), Metric: metric, Level: p.Level, CCDF: p.CCDF, Excursions: p.Excursions,
				}) {
					return false
				}
			}
			return true
		}
		if !curve("backlog", m.Backlog.Tail) || !curve("delay", m.Delay.Tail) {
			return
		}
	}
}

func (r *Result) boundRows(yield func(results.BoundRow) bool) {
	for i := range len(r.Flows) + 1 {
		for _, bound := range r.flow(i).Bounds {
			for k, p := range bound.Points {
				if !yield(results.BoundRow{
					Flow: r.flow(i).Name, System: string(bound.System), Name: bound.Name, Kind: string(bound.Kind),
					Level: p.Level, Value: p.Value, Measured: unlessNaN(&bound.Points[k].Measured), Note: bound.Note,
				}) {
					return
				}
			}
		}
	}
}

func unlessNaN(value *float64) *float64 {
	if math.IsNaN(*value) {
		return nil
	}
	return value
}

func (r *Result) isolationRows(yield func(results.IsolationRow) bool) {
	for i := range r.Flows {
		f := &r.Flows[i]
		if !yield(results.IsolationRow{
			Flow: f.Name, Weight: f.Weight, MeanRate: float64(f.MeanRate), Share: float64(f.Share), GuaranteedRate: float64(f.GuaranteedRate),
			Status: string(f.Isolation), ExposedTo: f.ExposedTo,
		}) {
			return
		}
	}
}

func (r *Result) seriesRows(yield func(results.SeriesRow) bool) {
	for _, series := range r.Series {
		for _, p := range series.Points {
			if !yield(results.SeriesRow{
				Flow: series.Flow, System: string(series.System), Time: p.Time, Length: series.Step,
				MaxBacklog: p.MaxBacklog, MeanRate: float64(p.MeanRate), PeakRate: float64(p.PeakRate),
			}) {
				return
			}
		}
	}
}

// packetTable writes departures as they happen.
type packetTable struct {
	table *results.Table[results.PacketRow]
	flows []Flow
	rows  []results.PacketRow
}

func newPacketTable(folder *results.Folder, flows []Flow) (*packetTable, error) {
	table, err := results.NewTable[results.PacketRow](folder)
	return &packetTable{table: table, flows: flows, rows: make([]results.PacketRow, batchSize)}, err
}

func (t *packetTable) add(system System, departures []traces.Departure) error {
	for len(departures) > 0 {
		rows := t.rows[:min(len(departures), len(t.rows))]
		for i := range rows {
			d := &departures[i]
			rows[i] = results.PacketRow{
				Index: d.Index, Flow: t.flows[d.Flow].Name, System: string(system),
				Bytes: int64(d.Bytes), ArrivalNS: int64(d.Time), Delay: &d.Delay,
			}
			if d.Delay == traces.Dropped {
				rows[i].Delay = nil
			}
		}
		if err := t.table.Write(rows); err != nil {
			return err
		}
		departures = departures[len(rows):]
	}
	return nil
}

func (t *packetTable) close() error { return t.table.Close() }
