package pgps

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/fluid"
)

// tagHeap orders packets by a tag, and those with tied tags by arrival.
type tagHeap struct {
	view    *View
	entries []tagged
	// vacant means that the first entry was taken. Its flow's next packet mostly comes at once, and fills the place in one pass.
	vacant    bool
	withdrawn map[int64]struct{} // by index; they are thrown out when they come first
}

type tagged struct {
	tag    fluid.Tag
	index  int64
	flow   int32
	weight float32
}

// order is negative if a goes before b. It measures the distance between two tags in
// bytes of the heavier flow, so that calling them tied can never cost either more than the slack.
func order(a, b *tagged, slack float64) float64 {
	gap := a.tag.Sub(b.tag)
	if distance := math.Abs(gap); distance*float64(a.weight) <= slack && distance*float64(b.weight) <= slack {
		return float64(a.index - b.index)
	}
	return gap
}

func (h *tagHeap) offer(p *Packet, tag fluid.Tag) {
	h.push(&tagged{tag: tag, index: p.Index, flow: p.Flow, weight: float32(h.view.Weights[p.Flow])})
}

func (h *tagHeap) push(entry *tagged) {
	if h.vacant {
		h.vacant = false
		h.sink(0, entry)
		return
	}
	h.entries = append(h.entries, tagged{})
	h.raise(0, len(h.entries)-1, entry)
}

// first returns the first entry, which is valid until the heap changes, or nil.
func (h *tagHeap) first() *tagged {
	for {
		if h.vacant {
			last := h.entries[len(h.entries)-1]
			if h.entries, h.vacant = h.entries[:len(h.entries)-1], false; len(h.entries) > 0 {
				h.sink(0, &last)
			}
		}
		if len(h.entries) == 0 {
			return nil
		}
		first := &h.entries[0]
		if len(h.withdrawn) == 0 || !h.forget(*first) {
			return first
		}
		h.vacant = true
	}
}

// take removes the first entry, and returns it. It is valid until the heap changes.
func (h *tagHeap) take() *tagged {
	first := h.first()
	h.vacant = true
	return first
}

// Dequeue implements [Discipline].
func (h *tagHeap) Dequeue() int32 { return h.take().flow }

// Withdraw implements [Discipline].
func (h *tagHeap) Withdraw(p *Packet) {
	if h.first(); h.withdrawn == nil {
		h.withdrawn = make(map[int64]struct{})
	}
	// Those of a starved flow would never come first.
	if h.withdrawn[p.Index] = struct{}{}; 2*len(h.withdrawn) > len(h.entries) {
		h.entries = slices.DeleteFunc(h.entries, h.forget)
		for at := len(h.entries)/2 - 1; at >= 0; at-- {
			h.sink(at, new(h.entries[at]))
		}
	}
}

func (h *tagHeap) forget(entry tagged) bool {
	_, gone := h.withdrawn[entry.index]
	delete(h.withdrawn, entry.index)
	return gone
}

func (h *tagHeap) raise(top, at int, entry *tagged) {
	entries, slack := h.entries, h.view.link.slack
	for parent := (at - 1) / 2; at > top && order(entry, &entries[parent], slack) < 0; parent = (at - 1) / 2 {
		entries[at], at = entries[parent], parent
	}
	// Field by field, for a wider load of what was just stored stalls the processor.
	place := &entries[at]
	place.tag, place.index, place.flow, place.weight = entry.tag, entry.index, entry.flow, entry.weight
}

// sink moves the hole to a leaf before it places the entry, which nearly always belongs near one.
func (h *tagHeap) sink(top int, entry *tagged) {
	entries, slack, at := h.entries, h.view.link.slack, top
	for child := 2*at + 1; child < len(entries); child = 2*at + 1 {
		if child+1 < len(entries) {
			child += int(math.Float64bits(order(&entries[child+1], &entries[child], slack)) >> 63) // the sign, to spare a branch
		}
		entries[at], at = entries[child], child
	}
	h.raise(top, at, entry)
}
