package pgps_test

import (
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// outcome is a finished run of both engines.
type outcome struct {
	gps           *fluid.GPS
	link          *pgps.Link
	inGPS, onLink []float64 // delays, by packet
}

func linkOf(rate float64, weights []float64) fluid.Link {
	link := fluid.Link{Rate: traces.Rate(rate), Flows: make([]fluid.Flow, len(weights))}
	for i, weight := range weights {
		link.Flows[i] = fluid.Flow{Weight: weight, Tracked: true}
	}
	return link
}

// run replays through WFQ, which must keep its guarantees.
func run(t testenv.T, rate float64, weights []float64, packets []traces.Packet, batch int) outcome {
	t.Helper()
	o := beside(t, linkOf(rate, weights), pgps.WFQ, packets, batch)
	o.wantGuarantees(t)
	return o
}

func (o outcome) wantGuarantees(t testenv.T) {
	t.Helper()
	gap := o.link.Gap()
	if max(gap.Lateness, gap.Lag) > gap.LargestPacket+gap.Slack || gap.Total > gap.Slack {
		t.Errorf("a guarantee is violated: %+v", gap)
	}
}

// delayLog keeps each packet's delay, and wants every packet to leave once.
type delayLog struct {
	t       testenv.T
	packets []traces.Packet
	delays  []float64
}

const unset = -2

func newDelayLog(t testenv.T, packets []traces.Packet) delayLog {
	return delayLog{t, packets, slices.Repeat([]float64{unset}, len(packets))}
}

func (l delayLog) note(departures []traces.Departure, err error) {
	testenv.Must(l.t, err)
	for _, d := range departures {
		if l.delays[d.Index] != unset || d.Packet != l.packets[d.Index] {
			l.t.Fatalf("departure %+v is not packet %d leaving once", d, d.Index)
		}
		l.delays[d.Index] = d.Delay
	}
}

func (l delayLog) close() []float64 {
	if slices.Contains(l.delays, unset) {
		l.t.Fatalf("a packet never left")
	}
	return l.delays
}

// beside replays through GPS and a link beside it, in batches of the given number of packets.
func beside(t testenv.T, config fluid.Link, discipline pgps.Factory, packets []traces.Packet, batch int) outcome {
	t.Helper()
	gps, err := fluid.NewGPS(config)
	testenv.Must(t, err)
	link := pgps.Beside(gps, discipline)
	inGPS, onLink := newDelayLog(t, packets), newDelayLog(t, packets)
	var step fluid.Step
	for arrivals := range slices.Chunk(packets, batch) {
		testenv.Must(t, gps.Serve(arrivals, &step))
		inGPS.note(step.Departures, nil)
		onLink.note(link.Serve(&step))
	}
	gps.Drain(&step)
	inGPS.note(step.Departures, nil)
	onLink.note(link.Drain(&step))
	return outcome{gps, link, inGPS.close(), onLink.close()}
}

// alone replays through a link that stands by itself.
func alone(t testenv.T, config fluid.Link, discipline pgps.Factory, packets []traces.Packet) (*pgps.Link, []float64) {
	t.Helper()
	link, err := pgps.New(config, discipline)
	testenv.Must(t, err)
	log := newDelayLog(t, packets)
	for arrivals := range slices.Chunk(packets, 7) {
		log.note(link.Send(arrivals))
	}
	log.note(link.Drain(nil))
	return link, log.close()
}

// served replays through the general fluid server.
func served(t testenv.T, config fluid.Link, packets []traces.Packet) (*fluid.Server, []float64) {
	t.Helper()
	server, err := fluid.NewServer(config, packets[0].Time, tail.LowestLevel)
	testenv.Must(t, err)
	testenv.Must(t, server.Serve(packets))
	server.Drain()
	log := newDelayLog(t, packets)
	log.note(server.Departures(), nil)
	return server, log.close()
}

// measured is an engine whose run has ended: a packet link or the general fluid server.
type measured interface {
	Flow(flow int, window float64) tail.Measurement
	Total(window float64) tail.Measurement
	Window() float64
}

func packet(seconds float64, flow, bytes int32) traces.Packet {
	return traces.Packet{Time: traces.Time(seconds * 1e9), Flow: flow, Bytes: bytes}
}
