// Package duplicate finds the packets that a capture holds more than once, because it saw them at several places.
//
// A capture on all interfaces has a forwarded packet where it came in and where it left, and a mirror
// port may show it before and after a router. A packet that was sent twice looks much the same. But
// that passes each place twice. So packets that look alike are counted at each place, and one is
// new only if its place has now seen more of them than any other.
package duplicate

import (
	"github.com/fairtail/fairtail/ingest/internal/filter"
	"github.com/fairtail/fairtail/traces"
)

const (
	// window is for how long a packet is sure to be remembered. A router's queue seldom holds it for longer.
	window = traces.Time(1e9)
	// maxRecent ends a window early, which bounds the memory.
	maxRecent = 1 << 19
	// maxPlaces is at how many places a packet is counted. Further ones share the last count.
	maxPlaces = 6
	// maxEchoes is how many copies in a row may come from places that the capture cannot tell apart.
	maxEchoes = 3
)

// sightings count the packets that look alike.
type sightings struct {
	originals int32
	// Copies are expected only of the latest originals. The first expired of them are too
	// old, and the first carried will be so at the end of this window.
	expired, carried int32
	places           [maxPlaces]placeCount

	latest     traces.Time
	latestBody uint32
	echoes     uint8
}

type placeCount struct {
	place uint32 // 0 if unused
	count int32
}

// Finder remembers the packets of the last second or two. The zero value is ready to use.
type Finder struct {
	recent, older map[uint64]sightings // by identity
	since         traces.Time          // the start of the recent window
	hasher        hasher
}

// IsCopy takes the next packet, and reports whether it was already seen at another place.
func (f *Finder) IsCopy(p *filter.Packet, linkType uint16, now traces.Time) bool {
	f.advance(now)
	marks := f.hasher.marksOf(p, linkType)
	s, known := f.recent[marks.identity]
	if !known {
		s, known = f.older[marks.identity]
		s.expired, s.carried = s.carried, s.originals
	}
	isCopy := known && s.echoedBy(marks, now) || !s.countAt(marks.place)
	s.latest = now
	s.latestBody = marks.body
	f.recent[marks.identity] = s
	return isCopy
}

// Forget drops all that is remembered, as before a stretch of packets that does not follow the last one.
func (f *Finder) Forget() {
	// Clearing a large table would take longer than a short stretch does.
	const large = 1 << 10
	if len(f.recent)+len(f.older) > large {
		f.recent = nil
		f.older = nil
	}
	clear(f.recent)
	clear(f.older)
}

// advance starts a new window if it is time.
func (f *Finder) advance(now traces.Time) {
	if f.recent == nil {
		f.recent = make(map[uint64]sightings)
		f.older = make(map[uint64]sightings)
		f.since = now
	}
	// Interfaces are not written in strict order of time, so only a long step back counts.
	elapsed := now - f.since
	switch {
	case elapsed >= 3*window || elapsed <= -3*window:
		clear(f.recent)
		clear(f.older)
	case elapsed >= window || len(f.recent) >= maxRecent:
		f.recent, f.older = f.older, f.recent
		clear(f.recent)
	default:
		return
	}
	f.since = now
}

// echoedBy reports whether a packet is a copy from a place that the capture cannot tell from the last one.
func (s *sightings) echoedBy(m marks, now traces.Time) bool {
	soon := now > s.latest-m.echoTime && now < s.latest+m.echoTime
	allowed := s.echoes < maxEchoes
	if m.echoesOnce {
		allowed = s.echoes == 0 && s.originals == 1
	}
	if soon && m.body == s.latestBody && allowed {
		s.echoes++
		return true
	}
	s.echoes = 0
	return false
}

// countAt counts a sighting, and reports whether it is that of a new packet.
func (s *sightings) countAt(place uint32) (isNew bool) {
	at := 0
	for at < maxPlaces-1 && s.places[at].place != 0 && s.places[at].place != place {
		at++
	}
	seen := &s.places[at]
	seen.place = place
	seen.count = max(seen.count, s.expired) + 1
	isNew = seen.count > s.originals
	s.originals = max(s.originals, seen.count)
	return isNew
}
