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

// fragment is which part of which datagram a packet is.
type fragment struct {
	datagram datagramID
	part     decode.Fragment
}

func fragmentOf(h *decode.Headers) fragment {
	return fragment{datagramID{source: h.Source, destination: h.Destination, id: h.FragmentID}, h.Fragment}
}

// join gives a later fragment the addresses and ports of its first. What says where its own bytes lie stays.
func join(later *decode.Headers, first *firstFragment) {
	own := *later
	*later = first.headers
	later.Link = own.Link
	later.Fragment = decode.LaterFragment
	later.Length = own.Length
	later.TransportAt = 0
	later.NetworkAt = own.NetworkAt
	if first.tunnel {
		later.NetworkAt = -1 // The IP header of those addresses is in the first fragment only.
	}
}

type firstFragment struct {
	tunnel  bool // The headers are those inside one.
	headers decode.Headers
	time    traces.Time
}

// firstFragments remembers the headers of first fragments. To bound its memory, it keeps
// two generations: when the recent one is full, it becomes the older, and the older is dropped.
type firstFragments struct {
	recent, older map[datagramID]firstFragment
}

func (f *firstFragments) remember(id datagramID, first firstFragment) {
	if len(f.recent) == maxDatagrams {
		f.recent, f.older = f.older, f.recent
		clear(f.recent)
	}
	if f.recent == nil {
		f.recent = make(map[datagramID]firstFragment)
	}
	f.recent[id] = first
}

// recall joins a later fragment to its first, and reports whether that was known.
func (f *firstFragments) recall(id datagramID, h *decode.Headers, now traces.Time) bool {
	first, ok := f.recent[id]
	if !ok {
		first, ok = f.older[id]
	}
	if !ok || now.SecondsSince(first.time) > reassemblySeconds {
		return false
	}
	join(h, &first)
	return true
}

// heldPacket is a packet in the queue, with its own copy of the bytes.
type heldPacket struct {
	arrival
	datagram    datagramID
	awaitsFirst bool // It is a later fragment whose first has not come.
}

// fragmentJoiner keeps packets in their order while the one in front waits for its first fragment.
type fragmentJoiner struct {
	firsts  firstFragments
	packets []heldPacket
	front   int      // Those before it have left.
	spare   [][]byte // the bytes of packets that have left, to be used again
}

func (q *fragmentJoiner) empty() bool { return q.front == len(q.packets) }

// ready reports whether the packet in front can leave: it waits for nothing, or has waited long enough.
func (q *fragmentJoiner) ready() bool {
	return !q.empty() && (!q.packets[q.front].awaitsFirst || len(q.packets)-q.front > maxWaiting)
}

// push takes a packet, given what part of a datagram it was before any tunnel was opened.
func (q *fragmentJoiner) push(a *arrival, outer fragment) {
	held := heldPacket{arrival: *a, datagram: outer.datagram}
	held.Data = nil
	if last := len(q.spare) - 1; last >= 0 {
		held.Data = q.spare[last][:0]
		q.spare = q.spare[:last]
	}
	held.Data = append(held.Data, a.Data...)
	switch outer.part {
	case decode.FirstFragment:
		first := firstFragment{headers: a.Headers, time: a.time, tunnel: a.NetworkAt != a.outer.at}
		q.firsts.remember(outer.datagram, first)
		q.resolve(outer.datagram, &first)
	case decode.LaterFragment:
		held.awaitsFirst = !q.firsts.recall(outer.datagram, &held.Headers, a.time)
	case decode.Whole:
	}
	if q.front > len(q.packets)/2 { // Reuse the room of the packets that have left.
		remaining := copy(q.packets, q.packets[q.front:])
		q.packets = q.packets[:remaining]
		q.front = 0
	}
	q.packets = append(q.packets, held)
}

// pop removes the packet in front. The result is valid until the next push.
func (q *fragmentJoiner) pop() *arrival {
	a := &q.packets[q.front].arrival
	q.front++
	q.spare = append(q.spare, a.Data)
	return a
}

// resolve joins to a first fragment the later ones that wait for it.
func (q *fragmentJoiner) resolve(id datagramID, first *firstFragment) {
	for i := q.front; i < len(q.packets); i++ {
		if p := &q.packets[i]; p.awaitsFirst && p.datagram == id {
			join(&p.Headers, first)
			p.awaitsFirst = false
		}
	}
}
