package ingest

import (
	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/traces"
)

const (
	// maxDatagrams is how many first fragments are surely remembered.
	maxDatagrams = 1 << 15
	// fragmentLife is RFC 8200's limit in seconds. After it, the same id is another datagram's.
	fragmentLife = 60
	// maxWaiting is how many packets a later fragment waits for a first one that it has overtaken.
	maxWaiting = 256
)

type datagram struct {
	source, destination decode.Address
	id                  uint32
}

func datagramOf(h *decode.Headers) datagram { return datagram{h.Source, h.Destination, h.FragmentID} }

type firstFragment struct {
	headers decode.Headers
	time    traces.Time
}

// fragments remembers the headers of first fragments, for only those have ports.
type fragments struct {
	recent, older map[datagram]firstFragment
}

func (f *fragments) remember(id datagram, h *decode.Headers, now traces.Time) {
	if len(f.recent) == maxDatagrams {
		f.recent, f.older = f.older, f.recent
		clear(f.recent)
	}
	if f.recent == nil {
		f.recent = make(map[datagram]firstFragment)
	}
	f.recent[id] = firstFragment{*h, now}
}

// recall gives a later fragment the headers of its first, if that is known.
func (f *fragments) recall(id datagram, h *decode.Headers, now traces.Time) bool {
	first, ok := f.recent[id]
	if !ok {
		first, ok = f.older[id]
	}
	if ok = ok && now.SecondsSince(first.time) <= fragmentLife; ok {
		*h = first.headers
	}
	return ok
}

// waiter is a packet that has no flow yet.
type waiter struct {
	traces.Packet
	headers decode.Headers
	orphan  bool // a later fragment whose first has not come
}

// lobby keeps packets in their order while the one in front waits.
type lobby struct {
	waiters []waiter
	front   int
}

func (l *lobby) empty() bool { return l.front == len(l.waiters) }

func (l *lobby) ready() bool {
	return !l.empty() && (!l.waiters[l.front].orphan || len(l.waiters)-l.front > maxWaiting)
}

func (l *lobby) enter(w waiter) {
	if l.front > len(l.waiters)/2 {
		l.waiters, l.front = l.waiters[:copy(l.waiters, l.waiters[l.front:])], 0
	}
	l.waiters = append(l.waiters, w)
}

// leave returns the packet in front. It is valid until the next enters.
func (l *lobby) leave() *waiter {
	l.front++
	return &l.waiters[l.front-1]
}

func (l *lobby) adopt(id datagram, first *decode.Headers) {
	for i := l.front; i < len(l.waiters); i++ {
		if w := &l.waiters[i]; w.orphan && datagramOf(&w.headers) == id {
			w.headers, w.orphan = *first, false
		}
	}
}
