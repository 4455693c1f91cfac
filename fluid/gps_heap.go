package fluid

import "math"

// finishHeap holds the backlogged flows, ordered by the finish tag of each one's oldest packet. Ties need no rule,
// because such packets leave at the same instant.
type finishHeap []finish

type finish struct {
	tag  Tag
	flow int32
}

func (h *finishHeap) push(entry finish) {
	*h = append(*h, entry)
	h.raise(len(*h)-1, entry)
}

// raise fills the hole at the given position with entry, after it has moved the hole up as far as entry belongs.
func (h finishHeap) raise(at int, entry finish) {
	for at > 0 {
		parent := (at - 1) / 2
		if entry.tag.Sub(h[parent].tag) >= 0 {
			break
		}
		h[at] = h[parent]
		at = parent
	}
	h[at] = entry
}

func (h *finishHeap) pop() {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	if len(*h) > 0 {
		h.replaceFirst(last)
	}
}

// replaceFirst puts entry in place of the first one. It moves the hole down to a leaf, and raises the entry from there.
// That saves comparisons, because a new entry nearly always belongs near a leaf.
func (h finishHeap) replaceFirst(entry finish) {
	at := 0
	for child := 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) {
			// The sign bit of the difference picks the lesser child without a branch.
			child += int(math.Float64bits(h[child+1].tag.Sub(h[child].tag)) >> 63)
		}
		h[at] = h[child]
		at = child
	}
	h.raise(at, entry)
}
