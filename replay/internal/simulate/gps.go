package simulate

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// gpsEngine is exact fluid GPS, by one of three methods.
type gpsEngine interface {
	// serve takes a batch, and returns the packets that left meanwhile.
	serve(*batch) ([]traces.Departure, error)
	// newScheduler returns a packet link for the same input. Its stage comes after the engine's.
	newScheduler(pgps.Factory) (*scheduler, error)
	// end returns when the engine and the schedulers were all empty, or the run was stopped.
	end([]*scheduler) traces.Instant
	// append adds the measurements of an engine of the same type, which has served the next section.
	append(later gpsEngine) error

	// The measurements are over a window of some seconds.
	Flow(flow int, window float64) tail.Measurement
	Total(window float64) tail.Measurement
	FullSeconds() (exactly, nearly float64)
}

// newGPS is the one place that chooses the engine.
//
// On a plain link, with packets, weights above 0 and no loss, each scheduler can be compared with GPS packet by
// packet. Fluid needs each flow's rate worked out anew at every event, which is also the quicker way for a few flows.
func newGPS(in *input.Input, config fluid.Link) (gpsEngine, error) {
	switch {
	case config.Plain() && !in.Fluid:
		gps, err := fluid.NewGPS(config)
		return virtualTimeGPS{gps}, err
	case len(config.Flows) > fewFlows && !in.Fluid:
		gps, err := fluid.NewBufferedGPS(config)
		return bufferedGPS{BufferedGPS: gps, config: config}, err
	}
	server, err := fluid.NewServer(config, in.Start, in.LowestLevel())
	return rateGPS{Server: server, config: config, stopsWithInput: in.Fluid}, err
}

// fewFlows is up to how many flows it costs no more to follow each backlog. With 32 a replay takes up to twice as long.
const fewFlows = 4

// virtualTimeGPS serves by finish tags. The schedulers follow its steps, so virtual time is computed only once.
type virtualTimeGPS struct{ *fluid.GPS }

func (g virtualTimeGPS) serve(b *batch) ([]traces.Departure, error) {
	if b.last {
		g.Drain(&b.gps)
		return b.gps.Departures, nil
	}
	err := g.Serve(b.packets, &b.gps)
	return b.gps.Departures, err
}

func (g virtualTimeGPS) newScheduler(discipline pgps.Factory) (*scheduler, error) {
	return &scheduler{Link: pgps.Beside(g.GPS, discipline), followsGPS: true}, nil
}

// end can ask any scheduler: without loss, all that never idle are empty at the same instant.
func (virtualTimeGPS) end(schedulers []*scheduler) traces.Instant { return schedulers[0].End() }

func (g virtualTimeGPS) append(later gpsEngine) error { return g.Append(later.(virtualTimeGPS).GPS) }

func (g virtualTimeGPS) Flow(flow int, _ float64) tail.Measurement { return g.GPS.Flow(flow) }

func (g virtualTimeGPS) Total(float64) tail.Measurement { return g.GPS.Total() }

func (virtualTimeGPS) FullSeconds() (exactly, nearly float64) { return 0, 0 }

// bufferedGPS serves by finish tags too. The schedulers run by themselves, since they drop other packets than it does.
type bufferedGPS struct {
	*fluid.BufferedGPS
	config fluid.Link
}

func (g bufferedGPS) serve(b *batch) ([]traces.Departure, error) {
	if b.last {
		return g.Drain(), nil
	}
	return g.Serve(b.packets)
}

func (g bufferedGPS) newScheduler(discipline pgps.Factory) (*scheduler, error) {
	return newOwnScheduler(g.config, discipline)
}

func (g bufferedGPS) end(schedulers []*scheduler) traces.Instant {
	return latestEnd(g.End(), schedulers)
}

func (g bufferedGPS) append(later gpsEngine) error { return g.Append(later.(bufferedGPS).BufferedGPS) }

// rateGPS serves by the flows' rates. Here too the schedulers run by themselves.
type rateGPS struct {
	*fluid.Server
	config fluid.Link
	// stopsWithInput means that the run ends at its duration, and what is queued then stays.
	stopsWithInput bool
}

func (g rateGPS) serve(b *batch) (_ []traces.Departure, err error) {
	switch {
	case b.last && g.stopsWithInput:
		g.Stop(b.at)
	case b.last:
		g.Drain()
	case len(b.packets) > 0:
		err = g.Serve(b.packets)
	case len(b.changes) > 0:
		err = g.Pour(b.changes)
	default:
		g.AdvanceTo(b.at)
	}
	return g.Departures(), err
}

func (g rateGPS) newScheduler(discipline pgps.Factory) (*scheduler, error) {
	return newOwnScheduler(g.config, discipline)
}

func (g rateGPS) end(schedulers []*scheduler) traces.Instant { return latestEnd(g.End(), schedulers) }

func (g rateGPS) append(later gpsEngine) error { return g.Append(later.(rateGPS).Server) }

func newOwnScheduler(config fluid.Link, discipline pgps.Factory) (*scheduler, error) {
	link, err := pgps.New(config, discipline)
	return &scheduler{Link: link}, err
}

func latestEnd(end traces.Instant, schedulers []*scheduler) traces.Instant {
	for _, s := range schedulers {
		if s.End().SecondsSince(end) > 0 {
			end = s.End()
		}
	}
	return end
}
