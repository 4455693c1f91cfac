package pgps_test

import (
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// outcome is a finished run of both engines.
type outcome struct {
	gps        *fluid.GPS
	link       *pgps.Link
	fluid, wfq []float64 // delays, by packet
}

func run(t testenv.T, rate float64, weights []float64, packets []traces.Packet, batch int) outcome {
	t.Helper()
	flows := make([]fluid.Flow, len(weights))
	for i, weight := range weights {
		flows[i] = fluid.Flow{Weight: weight, Tracked: true}
	}
	gps, err := fluid.NewGPS(traces.Rate(rate), flows)
	testenv.Must(t, err)
	unset := slices.Repeat([]float64{-1}, len(packets))
	o := outcome{gps: gps, link: pgps.NewWFQ(gps), fluid: unset, wfq: slices.Clone(unset)}
	note := func(delays []float64, departures []traces.Departure) {
		for _, d := range departures {
			if delays[d.Index] != -1 || d.Packet != packets[d.Index] {
				t.Fatalf("departure %+v is not packet %d leaving once", d, d.Index)
			}
			delays[d.Index] = d.Delay
		}
	}
	var step fluid.Step
	for arrivals := range slices.Chunk(packets, batch) {
		testenv.Must(t, gps.Serve(arrivals, &step))
		note(o.fluid, step.Departures)
		note(o.wfq, o.link.Serve(&step))
	}
	gps.Drain(&step)
	note(o.fluid, step.Departures)
	note(o.wfq, o.link.Drain(&step))
	if slices.Contains(o.fluid, -1) || slices.Contains(o.wfq, -1) {
		t.Fatalf("a packet never left")
	}
	if gap := o.link.Gap(); max(gap.Lateness, gap.Excess) > gap.LargestPacket+gap.Slack || gap.Total > gap.Slack {
		t.Errorf("a guarantee is violated: %+v", gap)
	}
	return o
}

func packet(seconds float64, flow, bytes int32) traces.Packet {
	return traces.Packet{Time: traces.Time(seconds * 1e9), Flow: flow, Bytes: bytes}
}
