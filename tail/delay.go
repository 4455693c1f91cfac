package tail

import "slices"

// delayHistogram counts the packets whose delays fall between neighbouring levels. Delays have no natural lowest
// level, so it grows at both ends.
type delayHistogram struct {
	first int // grid index of the level below bins[0]
	bins  []countBin
	zero  countBin // the delays of 0, which are on no level of the grid
}

type countBin struct {
	packets int64
	peaks   int64 // busy periods whose longest delay fell here
}

// position returns the number of a delay's bin. It is len(h.bins) or more if that bin does not exist yet.
func (h *delayHistogram) position(seconds floatBits) uint {
	return uint((seconds - roundingSlack).index() - h.first)
}

// bin returns the bin of a delay.
func (h *delayHistogram) bin(seconds floatBits) *countBin {
	if at := h.position(seconds); at < uint(len(h.bins)) {
		return &h.bins[at]
	}
	return h.newBin(seconds)
}

// newBin returns the bin of a delay that lies outside the bins so far.
func (h *delayHistogram) newBin(seconds floatBits) *countBin {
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

// curve returns the tail: at each level, the packets in all bins from there up, divided by the packets delivered.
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
