package ingest

import (
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

const (
	// leastStep is the smallest step of a clock that is looked for. Packets are often out of order by less.
	leastStep = traces.Time(100e6)
	// maxSteps is how often a clock may step back. If the times do so more often, the packets are merely out of order,
	// as when several interfaces are written in turns.
	maxSteps = 3
)

// clockStep is a place at which a capture's times go back.
type clockStep struct {
	packet   int64 // the first one after it, from 1
	from, to traces.Time
}

// stepFinder finds where a capture's clock was set back. The packets after that are then played among those before.
//
// A few packets that are late, or dated ahead, are no step: the times soon leap back to where they were.
type stepFinder struct {
	previous traces.Time // of the latest packet
	first    traces.Time
	started  bool
	leapFrom traces.Time // the time before the latest leap ahead
	leapTo   traces.Time
	steps    []clockStep
	tooMany  bool
}

// follows takes a time that is a little after the one before, as nearly all are. It reports false for any other.
func (f *stepFinder) follows(t traces.Time) bool {
	if uint64(t-f.previous) >= uint64(leastStep/2) {
		return false
	}
	f.previous = t
	return true
}

func (f *stepFinder) add(t traces.Time, packet int64) {
	if move := t - f.previous; move <= -leastStep || move >= leastStep/2 || !f.started {
		f.moved(t, packet)
	}
	f.previous = t
}

func (f *stepFinder) moved(t traces.Time, packet int64) {
	last := len(f.steps) - 1
	switch {
	case !f.started:
		f.started = true
		f.first = t
	case f.tooMany:
	case t > f.previous && last >= 0 && undoes(f.previous, t, f.steps[last].to, f.steps[last].from):
		f.steps = f.steps[:last]
	case t > f.previous:
		f.leapFrom, f.leapTo = f.previous, t
	case undoes(t, f.previous, f.leapFrom, f.leapTo):
		f.leapFrom, f.leapTo = 0, 0
	default:
		f.steps = append(f.steps, clockStep{packet: packet, from: f.previous, to: t})
		f.tooMany = len(f.steps) > maxSteps
	}
}

// undoes reports whether two moves in opposite directions cover about the same stretch. Each is given by its ends.
func undoes(early, late, otherEarly, otherLate traces.Time) bool {
	shared := min(late, otherLate).SecondsSince(max(early, otherEarly))
	longer := max(late.SecondsSince(early), otherLate.SecondsSince(otherEarly))
	return shared > longer/2
}

// report warns of each step after which the clock runs through times that it has had before.
// One that goes further back leaves a silence, which a part of the trace can avoid.
func (f *stepFinder) report(r *Reader) {
	if f.tooMany || f.previous < f.first && len(f.steps) == 1 {
		return
	}
	for _, step := range f.steps {
		r.warn("the clock steps back by %s at packet %d, or two captures were joined there, so the packets before and "+
			"after are played at the same time; this saves those before: editcap -r %s before-step.pcapng 1-%d",
			units.Seconds(step.from.SecondsSince(step.to)), step.packet, shellWord(r.file), step.packet-1)
	}
}
