// Package clock looks for signs that the times of a trace are not what they seem.
//
// A [JumpFinder] finds where a clock leapt, and [Rotated] tells whether several captures are parts of one.
package clock

import (
	"cmp"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// Stretch is a time in which packets arrive.
type Stretch struct {
	First, Last traces.Time
	Packets     int64
	// FirstPacket is the number, from 1, of its packet that comes first in the file.
	FirstPacket int64
}

func (s *Stretch) absorb(other Stretch) {
	s.First = min(s.First, other.First)
	s.Last = max(s.Last, other.Last)
	s.Packets += other.Packets
	s.FirstPacket = min(s.FirstPacket, other.FirstPacket)
}

const (
	second = traces.Time(1e9)
	// firstPause is the longest pause within a stretch. It is doubled whenever there are more than maxStretches.
	firstPause   = second / 10
	maxStretches = 64
)

// JumpFinder gathers packets into stretches, in flat memory and in any order of their times.
// The zero value is ready to use.
type JumpFinder struct {
	stretches []Stretch // in order of time
	current   int       // the stretch of the latest packet
	pause     traces.Time
	packets   int64
}

// Add takes the next packets of the file.
func (f *JumpFinder) Add(batch []traces.Packet) {
	for len(batch) > 0 {
		taken := f.extend(batch)
		if taken == 0 {
			f.place(batch[0].Time)
			taken = 1
		}
		f.packets += int64(taken)
		batch = batch[taken:]
	}
}

// extend adds to the current stretch as many packets as belong to it, and returns their number.
func (f *JumpFinder) extend(batch []traces.Packet) int {
	if len(f.stretches) == 0 {
		return 0
	}
	s := &f.stretches[f.current]
	// A packet that is near the next stretch joins the two, which is for place to do.
	limit := traces.Never
	if f.current+1 < len(f.stretches) {
		limit = f.stretches[f.current+1].First - f.pause
	}
	first, last, pause := s.First, s.Last, f.pause
	taken := 0
	for ; taken < len(batch); taken++ {
		t := batch[taken].Time
		if t < first || t-last > pause || t >= limit {
			break
		}
		last = max(last, t)
	}
	s.Last = last
	s.Packets += int64(taken)
	return taken
}

// place adds a packet as a stretch of its own, and then joins what lies near.
func (f *JumpFinder) place(t traces.Time) {
	if t == traces.NoTime {
		return
	}
	f.pause = max(f.pause, firstPause)
	byFirst := func(s Stretch, t traces.Time) int { return cmp.Compare(s.First, t) }
	at, _ := slices.BinarySearchFunc(f.stretches, t, byFirst)
	f.stretches = slices.Insert(f.stretches, at, Stretch{First: t, Last: t, Packets: 1, FirstPacket: f.packets + 1})
	f.joinNear()
	for len(f.stretches) > maxStretches {
		f.pause *= 2
		f.joinNear()
	}
	f.current = slices.IndexFunc(f.stretches, func(s Stretch) bool { return t <= s.Last })
}

func (f *JumpFinder) joinNear() {
	joined := f.stretches[:1]
	for _, s := range f.stretches[1:] {
		before := &joined[len(joined)-1]
		// This is in floating point, since two times may be more than 64 bits of nanoseconds apart.
		if float64(s.First)-float64(before.Last) <= float64(f.pause) {
			before.absorb(s)
		} else {
			joined = append(joined, s)
		}
	}
	f.stretches = joined
}

// Jump is a silence that is more likely the work of a clock than of the traffic.
type Jump struct {
	Before, After Stretch // in order of time, with any shorter silences in them
	// Busiest is the stretch with the most packets that has no jump in it.
	Busiest Stretch
	Others  int // how many further jumps there are
}

// Seconds returns the length of the silence.
func (j Jump) Seconds() float64 { return j.After.First.SecondsSince(j.Before.Last) }

const (
	// A silence of over longSilence seconds is a jump if it takes up most of the trace, or is far above all others.
	longSilence = 3600
	farAbove    = 50
	// Up to fewSilences from shortSilence seconds on are jumps if they are far above all others,
	// in traffic of at least steadyPackets. More of them are the traffic's own pattern.
	fewSilences   = 3
	shortSilence  = 5
	steadyPackets = 100
	// leastPart is the part of the trace's time that the jumps have to take up, if they are to matter.
	leastPart = 0.1
)

// Find returns the longest jump between two times, or false if there is none.
func (f *JumpFinder) Find(from, until traces.Time) (Jump, bool) {
	var stretches []Stretch
	for _, s := range f.stretches {
		if s.Last >= from && s.First <= until {
			s.First, s.Last = max(s.First, from), min(s.Last, until)
			stretches = append(stretches, s)
		}
	}
	least, found := f.shortestJump(stretches)
	if !found {
		return Jump{}, false
	}
	parts := stretches[:1]
	for _, s := range stretches[1:] {
		if before := &parts[len(parts)-1]; s.First.SecondsSince(before.Last) < least {
			before.absorb(s)
		} else {
			parts = append(parts, s)
		}
	}
	var longest Jump
	for i := 1; i < len(parts); i++ {
		if jump := (Jump{Before: parts[i-1], After: parts[i]}); jump.Seconds() > longest.Seconds() {
			longest = jump
		}
	}
	longest.Busiest = slices.MaxFunc(parts, func(a, b Stretch) int { return cmp.Compare(a.Packets, b.Packets) })
	longest.Others = len(parts) - 2
	return longest, true
}

// shortestJump returns the seconds from which on the silences between some stretches are jumps.
func (f *JumpFinder) shortestJump(stretches []Stretch) (seconds float64, found bool) {
	if len(stretches) < 2 {
		return 0, false
	}
	span := stretches[len(stretches)-1].Last.SecondsSince(stretches[0].First)
	// A stretch may have pauses as long as the first of these.
	silences := []float64{f.pause.SecondsSince(0)}
	for i := 1; i < len(stretches); i++ {
		silences = append(silences, stretches[i].First.SecondsSince(stretches[i-1].Last))
	}
	slices.Sort(silences)
	slices.Reverse(silences)
	var total float64
	for i, silence := range silences[:len(silences)-1] {
		total += silence
		standsOut := silence >= farAbove*silences[i+1] && total > leastPart*span
		long := silence > longSilence && (standsOut || silence > span/2)
		few := i < fewSilences && standsOut && silence >= shortSilence && f.packets >= steadyPackets
		if long || few {
			seconds, found = silence, true
		}
	}
	return seconds, found
}
