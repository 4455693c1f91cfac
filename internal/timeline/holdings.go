package timeline

import (
	"cmp"
	"slices"
)

const (
	// MostHolders is how many flows are named for a peak, beside the followed ones.
	MostHolders = 12
	// mostCarried is how many of the flows that hold the most at a stretch's end are looked at again in the next,
	// even if nothing happens to them. To look at all would take long where a million flows wait.
	mostCarried = 256
)

// holdings knows what each flow has in the queue, and what it had at the stretch's peak.
//
// A new peak may come with every packet, so nothing is copied then. A flow saves its bytes only before it first
// changes after a peak.
type holdings struct {
	flows    []holding
	total    int64 // bytes
	followed []int
	sending  int32 // the flow whose packet is partly sent, if any is

	peak      int64 // counts the peaks so far
	firstPeak int64 // of the stretch
	// At the peak, the flow sendingAtPeak had already sent sentAtPeak of its bytes.
	sendingAtPeak int32
	sentAtPeak    float64
	candidates    []int32 // the flows that changed in the stretch, or were carried into it
	scratch       []Holder
}

type holding struct {
	bytes, saved int64
	savedFor     int64 // the peak at which the flow held saved bytes
	followed     int8  // its place among the followed flows from 1, or 0
}

func newHoldings(flows int, followed []int) holdings {
	h := holdings{flows: make([]holding, flows), followed: followed, peak: 1, firstPeak: 1}
	for i, flow := range followed {
		h.flows[flow].followed = int8(i + 1)
	}
	return h
}

func (h *holdings) change(flow int32, bytes int64) {
	f := &h.flows[flow]
	if f.savedFor < h.firstPeak {
		h.candidates = append(h.candidates, flow)
	}
	if f.savedFor != h.peak {
		f.saved, f.savedFor = f.bytes, h.peak
	}
	f.bytes += bytes
	h.total += bytes
}

// markPeak notes that the present backlog is the stretch's largest so far.
func (h *holdings) markPeak(backlog float64) {
	h.peak++
	h.sendingAtPeak = h.sending
	h.sentAtPeak = float64(h.total) - backlog
}

func (h *holdings) atPeak(flow int32) float64 {
	f := &h.flows[flow]
	bytes := float64(f.bytes)
	if f.savedFor == h.peak {
		bytes = float64(f.saved)
	}
	if flow == h.sendingAtPeak {
		bytes -= h.sentAtPeak
	}
	return bytes
}

// takeHolders returns the holders of the stretch's peak, and begins a new stretch.
func (h *holdings) takeHolders() []Holder {
	holders := slices.Concat(h.largest(MostHolders, h.atPeak)) // a copy, which is nil if there are none
	for _, number := range h.followed {
		flow := int32(number)
		named := slices.ContainsFunc(holders, func(holder Holder) bool { return holder.Flow == flow })
		if bytes := h.atPeak(flow); bytes > 0 && !named {
			holders = append(holders, Holder{Flow: flow, Bytes: bytes})
		}
	}

	carried := h.largest(mostCarried, func(flow int32) float64 { return float64(h.flows[flow].bytes) })
	h.peak++
	h.firstPeak = h.peak
	h.candidates = h.candidates[:0]
	for _, holder := range carried {
		h.change(holder.Flow, 0)
	}
	return holders
}

// largest returns up to n of the candidates that hold any bytes, the largest first. It is valid until the next call.
func (h *holdings) largest(n int, bytesOf func(flow int32) float64) []Holder {
	holders := h.scratch[:0]
	var floor float64
	trim := func() {
		slices.SortFunc(holders, func(a, b Holder) int {
			return cmp.Or(cmp.Compare(b.Bytes, a.Bytes), cmp.Compare(a.Flow, b.Flow))
		})
		holders = holders[:min(len(holders), n)]
	}
	for _, flow := range h.candidates {
		if bytes := bytesOf(flow); bytes > floor {
			holders = append(holders, Holder{Flow: flow, Bytes: bytes})
		}
		if len(holders) == 2*n { // Sorting only now and then keeps the cost in proportion to the candidates.
			trim()
			floor = holders[n-1].Bytes
		}
	}
	trim()
	h.scratch = holders
	return holders
}
