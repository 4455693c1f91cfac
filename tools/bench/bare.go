package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// bare are the pieces of work that bench runs as processes of their own.
var bare = map[string]func(a, b string) error{"link": bareLink, "rows": bareRows}

// bareLink sends Poisson flows through a WFQ link with nothing beside it.
func bareLink(flowCount, packetCount string) error {
	flows, err := strconv.Atoi(flowCount)
	if err != nil {
		return err
	}
	count, err := strconv.Atoi(packetCount)
	if err != nil {
		return err
	}
	config := fluid.Link{Rate: 100e6 / 8, Untracked: true}
	source := synth.Poisson{Rate: packetBytes * packetsPerSecond / traces.Rate(flows), Packet: packetBytes}
	duration := traces.Time(count) * 1e9 / packetsPerSecond
	streams := make([]traces.Stream, flows)
	for i := range streams {
		config.Flows = append(config.Flows, fluid.Flow{Weight: 1})
		streams[i] = source.Stream(int32(i), duration, synth.Random(1, strconv.Itoa(i)))
	}
	link, err := pgps.New(config, pgps.WFQ)
	if err != nil {
		return err
	}
	err = traces.Each(traces.Merge(streams...), func(batch []traces.Packet) error {
		_, err := link.Send(batch)
		return err
	})
	if err != nil {
		return err
	}
	_, err = link.Drain(nil)
	return err
}

// ownTime starts a line with the seconds that count, where a process does more than what is compared.
const ownTime = "seconds:"

// bareRows writes a table of packets again, with parquet-go and nothing else.
func bareRows(table, dir string) error {
	rows, err := parquet.ReadFile[results.PacketRow](table)
	if err != nil {
		return err
	}
	file, err := os.Create(filepath.Join(dir, "rows.parquet"))
	if err != nil {
		return err
	}
	start := time.Now()
	writer := parquet.NewGenericWriter[results.PacketRow](file, results.WriterOptions()...)
	for batch := range slices.Chunk(rows, 1024) {
		if _, err := writer.Write(batch); err != nil {
			return err
		}
	}
	err = errors.Join(writer.Close(), file.Close())
	fmt.Println(ownTime, time.Since(start).Seconds())
	return err
}
