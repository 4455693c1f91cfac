package fluid

import "math"

// finishHeap holds the backlogged flows, ordered by the tag of each one's oldest
// packet. Ties need no rule: such packets leave at the same instant.
type finishHeap []finish

type finish struct {
	tag  Tag
	flow int32
}

func (h *finishHeap) push(entry finish) {
	*h = append(*h, entry)
	h.raise(len(*h)-1, entry)
}

func (h finishHeap) raise(at int, entry finish) {
	for at > 0 {
		parent := (at - 1) / 2
		if entry.tag.Sub(h[parent].tag) >= 0 {
			break
		}
		h[at], at = h[parent], parent
	}
	h[at] = entry
}

func (h *finishHeap) pop() {
	last := (*h)[len(*h)-1]
	if *h = (*h)[:len(*h)-1]; len(*h) > 0 {
		h.replaceFirst(last)
	}
}

// replaceFirst sinks the hole to a leaf before it places the entry, which nearly always belongs near one.
func (h finishHeap) replaceFirst(entry finish) {
	at := 0
	for child := 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) {
			child += int(math.Float64bits(h[child+1].tag.Sub(h[child].tag)) >> 63) // the sign, to spare a branch
		}
		h[at], at = h[child], child
	}
	h.raise(at, entry)
}
