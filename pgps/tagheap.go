package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
)

// tagHeap orders flows by a tag, and those with tied tags by arrival.
type tagHeap struct {
	entries []tagged
	slack   float64 // bytes
}

type tagged struct {
	tag    fluid.Tag
	index  int64
	flow   int32
	weight float32
}

// order is negative if a goes before b. It measures the distance between two tags in
// bytes of the heavier flow, so that calling them tied can never cost either more than the slack.
func (h *tagHeap) order(a, b *tagged) float64 {
	gap := a.tag.Sub(b.tag)
	if distance := math.Abs(gap); distance*float64(a.weight) <= h.slack && distance*float64(b.weight) <= h.slack {
		return float64(a.index - b.index)
	}
	return gap
}

func (h *tagHeap) push(entry tagged) {
	h.entries = append(h.entries, entry)
	h.raise(len(h.entries)-1, &entry)
}

func (h *tagHeap) raise(at int, entry *tagged) {
	entries := h.entries
	for parent := (at - 1) / 2; at > 0 && h.order(entry, &entries[parent]) < 0; parent = (at - 1) / 2 {
		entries[at], at = entries[parent], parent
	}
	entries[at] = *entry
}

func (h *tagHeap) pop() {
	last := h.entries[len(h.entries)-1]
	if h.entries = h.entries[:len(h.entries)-1]; len(h.entries) > 0 {
		h.replaceFirst(last)
	}
}

func (h *tagHeap) replaceFirst(entry tagged) {
	entries, at := h.entries, 0
	for child := 1; child < len(entries); child = 2*at + 1 {
		if child+1 < len(entries) {
			child += int(math.Float64bits(h.order(&entries[child+1], &entries[child])) >> 63) // the sign, to spare a branch
		}
		entries[at], at = entries[child], child
	}
	h.raise(at, &entry)
}
