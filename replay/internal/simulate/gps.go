package simulate

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// gpsEngine is exact fluid GPS, by one of two methods.
type gpsEngine interface {
	// serve takes a batch, and returns the packets that left meanwhile.
	serve(*batch) ([]traces.Departure, error)
	// newScheduler returns a packet link for the same input. Its stage comes after the engine's.
	newScheduler(pgps.Factory) (*scheduler, error)
	// end returns when the engine and the schedulers were all empty, or the run was stopped.
	end([]*scheduler) traces.Instant

	// The measurements are over a window of some seconds.
	flow(flow int, window float64) tail.Measurement
	total(window float64) tail.Measurement
	fullSeconds() (exactly, nearly float64)
}

// newGPS is the one place that chooses the engine.
//
// Virtual time is the fast method, and lets each scheduler be compared with GPS packet by packet. It holds
// only on a plain link: with packets, weights above 0 and no loss. Any other link needs each flow's rate
// worked out anew at every event.
func newGPS(in *input.Input, config fluid.Link) (gpsEngine, error) {
	if config.Plain() && !in.Fluid {
		gps, err := fluid.NewGPS(config)
		return virtualTimeGPS{gps}, err
	}
	server, err := fluid.NewServer(config, in.Start, in.LowestLevel())
	return rateGPS{Server: server, config: config, stopsWithInput: in.Fluid}, err
}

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

func (g virtualTimeGPS) flow(flow int, _ float64) tail.Measurement { return g.Flow(flow) }

func (g virtualTimeGPS) total(float64) tail.Measurement { return g.Total() }

func (virtualTimeGPS) fullSeconds() (exactly, nearly float64) { return 0, 0 }

// rateGPS serves by the flows' rates. The schedulers run by themselves, since they drop other packets than it does.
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
	link, err := pgps.New(g.config, discipline)
	return &scheduler{Link: link}, err
}

func (g rateGPS) end(schedulers []*scheduler) traces.Instant {
	end := g.End()
	for _, s := range schedulers {
		if s.End().SecondsSince(end) > 0 {
			end = s.End()
		}
	}
	return end
}

func (g rateGPS) flow(flow int, window float64) tail.Measurement { return g.Flow(flow, window) }

func (g rateGPS) total(window float64) tail.Measurement { return g.Total(window) }

func (g rateGPS) fullSeconds() (exactly, nearly float64) { return g.FullSeconds() }
