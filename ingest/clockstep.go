package ingest

import (
	"fmt"

	"github.com/fairtail/fairtail/internal/shell"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

const (
	// leastStep is the smallest step of a clock that is looked for. Packets are often out of order by less.
	leastStep = traces.Time(100e6)
	// maxClocks is for how many interfaces of a file the times are followed.
	maxClocks = 256
)

// clockStep is a place at which a capture's times go back.
type clockStep struct {
	packet   int64 // the first one after it, from 1
	from, to traces.Time
}

// stepFinder finds where the clock of one interface was set back. The packets after that are then played among
// those before. A few packets that are late, or dated ahead, are no step: the times soon leap back to where they were.
type stepFinder struct {
	previous traces.Time // of the latest packet
	start    traces.Time // of the first
	started  bool
	leapFrom traces.Time // the time before the latest leap ahead
	leapTo   traces.Time

	steps         int64
	first, latest clockStep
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
	switch {
	case !f.started:
		f.started = true
		f.start = t
	case t >= f.previous+leastStep/2:
		f.leapt(t)
	case t <= f.previous-leastStep:
		f.wentBack(t, packet)
	}
	f.previous = t
}

func (f *stepFinder) leapt(t traces.Time) {
	if undoes(f.previous, t, f.latest.to, f.latest.from) {
		f.steps--
		f.latest = clockStep{}
		return
	}
	f.leapFrom, f.leapTo = f.previous, t
}

func (f *stepFinder) wentBack(t traces.Time, packet int64) {
	if undoes(t, f.previous, f.leapFrom, f.leapTo) {
		f.leapFrom, f.leapTo = 0, 0
		return
	}
	f.latest = clockStep{packet: packet, from: f.previous, to: t}
	if f.steps == 0 {
		f.first = f.latest
	}
	f.steps++
}

// undoes reports whether two moves in opposite directions cover about the same stretch. Each is given by its ends.
func undoes(early, late, otherEarly, otherLate traces.Time) bool {
	shared := min(late, otherLate).SecondsSince(max(early, otherEarly))
	longer := max(late.SecondsSince(early), otherLate.SecondsSince(otherEarly))
	return shared > longer/2
}

// repeatsTimes reports whether the clock ran again through times that it has had before.
// One that goes further back leaves a silence, which a part of the trace can avoid.
func (f *stepFinder) repeatsTimes() bool {
	return f.steps > 1 || f.steps == 1 && f.previous >= f.start
}

// clocks follow the times of each interface of a file apart, since a file may hold them in turns.
type clocks struct {
	current  *stepFinder
	byDevice map[uint32]*stepFinder
}

func (c *clocks) switchTo(device uint32) {
	device = min(device, maxClocks)
	if c.byDevice == nil {
		c.byDevice = make(map[uint32]*stepFinder)
	}
	if c.byDevice[device] == nil {
		c.byDevice[device] = new(stepFinder)
	}
	c.current = c.byDevice[device]
}

// span returns the time at which the file starts and that at which it ends, or false if it has none.
func (c *clocks) span() (start, end traces.Time, timed bool) {
	start, end = traces.Never, traces.NoTime
	for _, f := range c.byDevice {
		if f.started {
			start, end = min(start, f.start), max(end, f.previous)
		}
	}
	return start, end, start != traces.Never
}

// report warns of the first step. All interfaces see the same one, if they share a clock.
func (c *clocks) report(r *Reader) {
	var found *stepFinder
	for _, f := range c.byDevice {
		if f.repeatsTimes() && (found == nil || f.first.packet < found.first.packet) {
			found = f
		}
	}
	if found == nil {
		return
	}
	step := found.first
	var more string
	if found.steps > 1 {
		more = fmt.Sprintf(" (the first of %d such steps)", found.steps)
	}
	remedy := "cut the capture there"
	if editcapReads := r.format.Compression == "" || r.format.Compression == "gzip"; editcapReads && r.file != "-" {
		remedy = fmt.Sprintf("this saves those before: editcap -r %s before-step.pcapng 1-%d",
			shell.Word(r.file), step.packet-1)
	}
	r.warn("the clock steps back by %s at packet %d%s, or two captures were joined there, "+
		"so the packets before and after are played at the same time; %s",
		units.Seconds(step.from.SecondsSince(step.to)), step.packet, more, remedy)
}
