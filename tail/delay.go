package tail

import "slices"

// delayHistogram counts packets between neighbouring levels.
type delayHistogram struct {
	first int // grid index of the level below bins[0]
	bins  []countBin
	zero  countBin
}

type countBin struct {
	packets int64
	peaks   int64 // busy periods whose longest delay fell here
}

// place returns where a delay belongs, which may be outside the bins so far.
func (h *delayHistogram) place(seconds ordinal) uint {
	return uint((seconds - roundingSlack).index() - h.first)
}

// bin returns the bin of a delay.
func (h *delayHistogram) bin(seconds ordinal) *countBin {
	if at := h.place(seconds); at < uint(len(h.bins)) {
		return &h.bins[at]
	}
	return h.newBin(seconds)
}

func (h *delayHistogram) newBin(seconds ordinal) *countBin {
	if seconds <= roundingSlack {
		return &h.zero
	}
	index := (seconds - roundingSlack).index()
	if len(h.bins) == 0 {
		h.first = index
	}
	if index < h.first {
		h.bins = slices.Insert(h.bins, 0, make([]countBin, h.first-index)...)
		h.first = index
	}
	for len(h.bins) <= index-h.first {
		h.bins = append(h.bins, countBin{})
	}
	return &h.bins[index-h.first]
}

func (h *delayHistogram) curve(delivered int64) Curve {
	var curve Curve
	var above countBin
	if len(h.bins) > 0 {
		curve = append(curve, Point{Level: level(h.first + len(h.bins))})
	}
	point := func(at float64) Point {
		return Point{Level: at, CCDF: float64(above.packets) / float64(delivered), Excursions: above.peaks}
	}
	for i, bin := range slices.Backward(h.bins) {
		above.packets += bin.packets
		above.peaks += bin.peaks
		curve = append(curve, point(level(h.first+i)))
	}
	if h.zero.packets > 0 {
		curve = append(curve, point(0))
	}
	slices.Reverse(curve)
	return curve
}
