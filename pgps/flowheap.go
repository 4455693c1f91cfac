package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
)

// flowHeap orders some flows by a key that may change, the least first.
type flowHeap struct {
	entries []keyed
	places  []int32 // by flow, from 1; 0 for one that is not in the heap
}

type keyed struct {
	key  fluid.Tag
	flow int32
}

func (h *flowHeap) set(flow int32, key fluid.Tag) {
	at := int(h.places[flow]) - 1
	if at < 0 {
		at, h.entries = len(h.entries), append(h.entries, keyed{})
	}
	h.place(at, keyed{key, flow})
}

func (h *flowHeap) remove(flow int32) {
	at, last := int(h.places[flow])-1, h.entries[len(h.entries)-1]
	if h.entries, h.places[flow] = h.entries[:len(h.entries)-1], 0; at < len(h.entries) {
		h.place(at, last)
	}
}

func (h *flowHeap) place(at int, entry keyed) {
	entries := h.entries
	move := func(from int) {
		entries[at], h.places[entries[from].flow], at = entries[from], int32(at+1), from
	}
	for at > 0 && entry.key.Sub(entries[(at-1)/2].key) < 0 {
		move((at - 1) / 2)
	}
	for child := 2*at + 1; child < len(entries); child = 2*at + 1 {
		if child+1 < len(entries) {
			child += int(math.Float64bits(entries[child+1].key.Sub(entries[child].key)) >> 63) // the sign, to spare a branch
		}
		if entries[child].key.Sub(entry.key) >= 0 {
			break
		}
		move(child)
	}
	entries[at], h.places[entry.flow] = entry, int32(at+1)
}
