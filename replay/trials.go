package replay

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// trial reports whether a value meets some goals.
type trial func(value float64, goals []goal) (bool, error)

// play passes the input through work, until the tally has missed a goal.
func (s *sizer) play(p *plan, counts *tally, work stage) (bool, error) {
	feed, err := p.newFeeder(unwatched)
	if err != nil {
		return false, err
	}
	s.replays++
	feed.stage = fmt.Sprintf("trial %d", s.replays)
	err = p.runStages(s.ctx, feed.next, chain(work, func(*parcel) error { return counts.check() }))
	if errors.Is(err, errMissed) {
		return false, nil
	}
	return err == nil, err
}

func (s *sizer) replayed(system System) trial {
	return func(value float64, goals []goal) (bool, error) {
		p, err := s.with(value, system)
		if err != nil {
			return false, err
		}
		e, err := p.newEngine([]string{string(system)}, true)
		if err != nil {
			return false, err
		}
		counts := newTally(goals)
		e.keep = true
		return s.play(p, counts, chain(e.serveLink(0), func(p *parcel) error {
			counts.add(p.left[0])
			return nil
		}))
	}
}

// unbounded says why no bound speaks of the goals, or is "".
func (s *sizer) unbounded(system System) string {
	p, _ := s.with(1, system)
	delays := slices.ContainsFunc(s.goals, func(g goal) bool { return g.Delay > 0 })
	switch {
	case p.schedule != nil:
		return "the bounds need a constant rate"
	case delays && !followsGPS(system):
		return "the bound on delay is proved for wfq and wf2q only"
	case delays && p.lossy():
		return "the bound on delay needs an unlimited buffer"
	case slices.ContainsFunc(p.result.Flows, func(f Flow) bool { return f.Limit > 0 }):
		return "the bound on loss needs one shared buffer"
	}
	return ""
}

// backlog is that of an unlimited queue at a constant rate.
type backlog struct {
	bytes float64
	since traces.Time
}

func (b *backlog) arrive(p traces.Packet, rate traces.Rate) float64 {
	if b.bytes > 0 {
		b.bytes = max(b.bytes-float64(rate)*p.Time.SecondsSince(b.since), 0)
	}
	b.bytes, b.since = b.bytes+float64(p.Bytes), p.Time
	return b.bytes
}

// bounded counts what the guarantees cannot rule out. A packet's delay is at most that of its flow alone at its guaranteed
// rate, and the largest packet's time on the link (Parekh and Gallager). Loss comes only with an arrival that would take an
// unlimited queue of all flows above the buffer; from the longest queue, it is less than that arrival and the largest packet.
func (s *sizer) bounded(value float64, goals []goal) (bool, error) {
	p, err := s.with(value, System(s.scenario.Link.Schedulers[0]))
	if err != nil {
		return false, err
	}
	counts, alone, all := newTally(goals), make([]backlog, len(p.result.Flows)), backlog{}
	rate, buffer, largest := p.result.Rate, p.buffer(), float64(p.largest)
	return s.play(p, counts, func(in *parcel) error {
		for _, packet := range in.packets {
			guaranteed := p.result.Flows[packet.Flow].GuaranteedRate
			delay := alone[packet.Flow].arrive(packet, guaranteed)/float64(guaranteed) + largest/float64(rate)
			over := all.arrive(packet, rate) > buffer.Size && buffer.Size > 0
			for i, g := range goals {
				switch {
				case g.Delay > 0 && g.covers(packet.Flow) && (guaranteed == 0 || g.late(delay)):
					counts.missed[i]++
				case g.Delay > 0 || !over:
				case buffer.Drop == fluid.DropLongest:
					counts.missed[i] += float64(packet.Bytes) + largest
				case g.covers(packet.Flow):
					counts.missed[i] += float64(packet.Bytes)
				}
			}
		}
		return nil
	})
}
