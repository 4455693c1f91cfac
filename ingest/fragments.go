package ingest

import (
	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/traces"
)

// Only the first fragment of an IP datagram has the ports. A later fragment
// therefore takes the headers of its first one, and so joins the same flow.

const (
	// maxDatagrams is how many of the latest first fragments are sure to be remembered.
	maxDatagrams = 1 << 15
	// reassemblySeconds is how long RFC 8200 lets fragments arrive. After that, the same id is another datagram's.
	reassemblySeconds = 60
	// maxWaiting is for how many packets a later fragment waits, if it has overtaken its first.
	maxWaiting = 256
)

// datagramID is what the fragments of one datagram have in common.
type datagramID struct {
	source, destination decode.Address
	id                  uint32
}

func datagramOf(h *decode.Headers) datagramID {
	return datagramID{source: h.Source, destination: h.Destination, id: h.FragmentID}
}

type firstFragment struct {
	headers decode.Headers
	time    traces.Time
}

// firstFragments remembers the headers of first fragments. To bound its memory, it keeps
// two generations: when the recent one is full, it becomes the older, and the older is dropped.
type firstFragments struct {
	recent, older map[datagramID]firstFragment
}

func (f *firstFragments) remember(id datagramID, h *decode.Headers, now traces.Time) {
	if len(f.recent) == maxDatagrams {
		f.recent, f.older = f.older, f.recent
		clear(f.recent)
	}
	if f.recent == nil {
		f.recent = make(map[datagramID]firstFragment)
	}
	f.recent[id] = firstFragment{headers: *h, time: now}
}

// recall replaces a later fragment's headers with those of its first, and reports whether that was known.
func (f *firstFragments) recall(id datagramID, h *decode.Headers, now traces.Time) bool {
	first, ok := f.recent[id]
	if !ok {
		first, ok = f.older[id]
	}
	if !ok || now.SecondsSince(first.time) > reassemblySeconds {
		return false
	}
	*h = first.headers
	return true
}

// heldPacket is a packet that has no flow yet.
type heldPacket struct {
	traces.Packet
	headers     decode.Headers
	awaitsFirst bool // It is a later fragment whose first has not come.
}

// holdQueue keeps packets in their order while the one in front waits for its first fragment.
type holdQueue struct {
	packets []heldPacket
	front   int // Those before it have left.
}

func (q *holdQueue) empty() bool { return q.front == len(q.packets) }

// ready reports whether the packet in front can leave: it waits for nothing, or has waited long enough.
func (q *holdQueue) ready() bool {
	return !q.empty() && (!q.packets[q.front].awaitsFirst || len(q.packets)-q.front > maxWaiting)
}

func (q *holdQueue) push(p heldPacket) {
	if q.front > len(q.packets)/2 { // Reuse the room of the packets that have left.
		remaining := copy(q.packets, q.packets[q.front:])
		q.packets = q.packets[:remaining]
		q.front = 0
	}
	q.packets = append(q.packets, p)
}

// pop removes the packet in front. The result is valid until the next push.
func (q *holdQueue) pop() *heldPacket {
	q.front++
	return &q.packets[q.front-1]
}

// resolve gives the headers of a first fragment to the later ones that wait for it.
func (q *holdQueue) resolve(id datagramID, first *decode.Headers) {
	for i := q.front; i < len(q.packets); i++ {
		if p := &q.packets[i]; p.awaitsFirst && datagramOf(&p.headers) == id {
			p.headers = *first
			p.awaitsFirst = false
		}
	}
}
