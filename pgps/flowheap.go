package pgps

import (
	"math"

	"github.com/fairtail/fairtail/fluid"
)

// flowHeap orders some flows by a key, the least first. Any flow's key may be changed, and any flow removed.
type flowHeap struct {
	entries   []keyed
	positions []int32 // for each flow, 1 + its index in entries, or 0 if it is not in the heap
}

type keyed struct {
	key  fluid.Tag
	flow int32
}

// set adds a flow, or changes its key.
func (h *flowHeap) set(flow int32, key fluid.Tag) {
	at := int(h.positions[flow]) - 1
	if at < 0 {
		at = len(h.entries)
		h.entries = append(h.entries, keyed{})
	}
	h.fill(at, keyed{key: key, flow: flow})
}

func (h *flowHeap) remove(flow int32) {
	at := int(h.positions[flow]) - 1
	last := h.entries[len(h.entries)-1]
	h.entries = h.entries[:len(h.entries)-1]
	h.positions[flow] = 0
	if at < len(h.entries) {
		h.fill(at, last)
	}
}

// fill moves a hole up or down to where entry belongs, and puts entry there.
func (h *flowHeap) fill(hole int, entry keyed) {
	entries := h.entries
	moveHole := func(to int) {
		h.positions[entries[to].flow] = int32(hole + 1)
		entries[hole] = entries[to]
		hole = to
	}
	for hole > 0 && entry.key.Sub(entries[(hole-1)/2].key) < 0 {
		moveHole((hole - 1) / 2)
	}
	for child := 2*hole + 1; child < len(entries); child = 2*hole + 1 {
		if child+1 < len(entries) {
			child += oneIfNegative(entries[child+1].key.Sub(entries[child].key))
		}
		if entries[child].key.Sub(entry.key) >= 0 {
			break
		}
		moveHole(child)
	}
	entries[hole] = entry
	h.positions[entry.flow] = int32(hole + 1)
}

// oneIfNegative returns the sign bit of x. A heap picks the lesser child with it, which spares an unpredictable branch.
func oneIfNegative(x float64) int { return int(math.Float64bits(x) >> 63) }
