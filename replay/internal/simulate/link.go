package simulate

import (
	"cmp"
	"context"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/timeline"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/qdisc"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// Served is what the link did with one batch. It is valid until the observer returns.
type Served struct {
	Arrivals int // how many packets came
	// Systems are the schedulers in the scenario's order, and then GPS.
	Systems []result.System
	// Departures has for each system the packets that left or were dropped.
	Departures [][]traces.Departure
	// LeftTC tells more of the first system's departures, if that is tc.
	LeftTC []qdisc.Departure
}

// Observer sees each batch once all systems have served it. It may run on a goroutine of its own.
type Observer func(Served) error

// link serves all flows together, under each scheduler and under GPS.
type link struct {
	gps        gpsEngine
	tc         *tcSystem // nil, or the first system
	schedulers []*scheduler
	systems    []result.System // as in [Served]
	peaks      *backlogPeaks   // in the first system
	observers  []Observer
	// lastDepartures are by the systems' places. Fluid has none.
	lastDepartures []*lastDepartures
	// earlier is how many packets came in the sections before the one that the link serves.
	earlier int64
}

// scheduler is a packet link.
type scheduler struct {
	*pgps.Link
	discipline discipline.Discipline
	recorder   *timeline.Recorder // of its queue over time; nil in a trial
	// followsGPS means that it takes its input from GPS's steps, and measures how far it is from GPS.
	followsGPS bool
}

func (s *scheduler) serve(b *batch) ([]traces.Departure, error) {
	switch {
	case s.followsGPS && b.last:
		return s.Drain(&b.gps)
	case s.followsGPS:
		return s.Serve(&b.gps)
	case b.last:
		return s.Drain(nil)
	default:
		return s.Send(b.packets)
	}
}

func newLink(in *input.Input, own discipline.Own, observers []Observer) (*link, error) {
	gps, err := newGPS(in, engineConfig(in))
	if err != nil {
		return nil, err
	}
	l := &link{gps: gps, peaks: newBacklogPeaks(seriesFlows(in)), observers: observers}
	names := in.Scenario.Link.Schedulers
	if in.RunsTC() {
		if l.tc, err = newTCSystem(in, len(observers) > 0); err != nil {
			return nil, err
		}
		l.systems = append(l.systems, result.TC)
		names = names[1:]
	}
	if !in.Fluid {
		for _, name := range names {
			d := discipline.Named(name, own)
			s, err := gps.newScheduler(d.Factory(quantum(in)))
			if err != nil {
				return nil, err
			}
			s.discipline = d
			s.recorder = newRecorder(in)
			s.Watch(s.recorder)
			l.schedulers = append(l.schedulers, s)
			l.systems = append(l.systems, result.System(name))
		}
	}
	l.systems = append(l.systems, result.GPS)
	if !in.Fluid {
		for range l.systems {
			l.lastDepartures = append(l.lastDepartures, newLastDepartures(in))
		}
	}
	return l, nil
}

// resume makes a new link one for a section that follows so many packets.
func (l *link) resume(earlier int64) {
	l.earlier = earlier
	l.peaks.inStretch = true
}

// append adds the measurements of the link that has served the next section.
func (l *link) append(later *link) error {
	if err := l.gps.append(later.gps); err != nil {
		return err
	}
	for i, s := range l.schedulers {
		if err := s.Append(later.schedulers[i].Link); err != nil {
			return err
		}
		s.recorder.Append(later.schedulers[i].recorder)
	}
	for place, last := range l.lastDepartures {
		last.append(later.lastDepartures[place])
	}
	l.peaks.append(later.peaks)
	return nil
}

// engineConfig returns the link as the engines take it.
func engineConfig(in *input.Input) fluid.Link {
	flows := make([]fluid.Flow, len(in.Flows))
	for i := range flows {
		f := &in.Flows[i]
		flows[i] = fluid.Flow{Weight: f.Weight, Limit: float64(f.Limit), Tracked: f.Tracked, Fluid: f.Fluid}
	}
	return fluid.Link{Rate: in.Link.Rate, Schedule: in.Link.Schedule, Buffer: in.Link.Buffer, Flows: flows}
}

func quantum(in *input.Input) traces.Size {
	return cmp.Or(in.Scenario.Link.Quantum, traces.Size(in.LargestPacket))
}

// stages returns those of GPS, of tc, of each scheduler and of each observer, in that order.
func (l *link) stages(ctx context.Context, in *input.Input) []stage {
	stages := []stage{l.stageOf(ctx, in, len(l.systems)-1, l.gps)}
	if l.tc != nil {
		stages = append(stages, l.stageOf(ctx, in, 0, l.tc))
	}
	for i, s := range l.schedulers {
		stages = append(stages, l.stageOf(ctx, in, l.placeOf(i), s))
	}
	for _, observe := range l.observers {
		stages = append(stages, func(b *batch) error {
			return observe(Served{
				Arrivals: len(b.packets), Systems: l.systems, Departures: b.departures, LeftTC: b.leftTC,
			})
		})
	}
	return stages
}

// placeOf returns where one of the schedulers stands among the systems.
func (l *link) placeOf(scheduler int) int {
	if l.tc != nil {
		return scheduler + 1
	}
	return scheduler
}

// server is a scheduler, or GPS.
type server interface {
	serve(*batch) ([]traces.Departure, error)
}

// stageOf returns the stage of the system that has the given place among the systems.
func (l *link) stageOf(ctx context.Context, in *input.Input, place int, system server) stage {
	serve := guarded(ctx, in, system, len(l.systems), func(b *batch, departures []traces.Departure) error {
		if l.lastDepartures != nil {
			l.lastDepartures[place].add(departures)
		}
		if len(l.observers) == 0 {
			return nil
		}
		if b.departures == nil {
			b.departures = make([][]traces.Departure, len(l.systems))
		}
		// A system uses its slice again for the next batch, while an observer may still read this one.
		b.departures[place] = append(b.departures[place][:0], departures...)
		for i := range b.departures[place] {
			b.departures[place][i].Index += l.earlier
		}
		return nil
	})
	if meter, ok := system.(peakMeter); ok && place == 0 {
		return l.peaks.around(serve, meter)
	}
	return serve
}
