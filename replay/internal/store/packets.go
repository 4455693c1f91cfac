package store

import (
	"slices"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// chunkSize is how many packets are converted at a time. A link that drains can hand over millions at once.
const chunkSize = 1024

// packetTable writes each packet's delay in each system, as the packets leave.
type packetTable struct {
	table *results.Table[results.PacketRow]
	flows []input.Flow
	rows  []results.PacketRow
}

func newPacketTable(folder *results.Folder, flows []input.Flow) (*packetTable, error) {
	table, err := results.NewTable[results.PacketRow](folder)
	if err != nil {
		return nil, err
	}
	return &packetTable{table: table, flows: flows, rows: make([]results.PacketRow, chunkSize)}, nil
}

func (t *packetTable) observe(served simulate.Served) error {
	for i, system := range served.Systems {
		for chunk := range slices.Chunk(served.Departures[i], chunkSize) {
			if err := t.write(system, chunk); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *packetTable) write(system result.System, departures []traces.Departure) error {
	rows := t.rows[:len(departures)]
	for i := range departures {
		d := &departures[i]
		rows[i] = results.PacketRow{
			Index:     d.Index,
			Flow:      t.flows[d.Flow].Name,
			System:    string(system),
			Bytes:     int64(d.Bytes),
			ArrivalNS: int64(d.Time),
		}
		if d.Delay != traces.Dropped {
			rows[i].Delay = &d.Delay
		}
	}
	return t.table.Write(rows)
}
