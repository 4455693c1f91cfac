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

func (b *countBin) add(other countBin) {
	b.packets += other.packets
	b.peaks += other.peaks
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

// add counts some packets.
func (h *delayHistogram) add(delays []float64) {
	for delays = h.addWithin(delays); len(delays) > 0; delays = h.addWithin(delays[1:]) {
		h.newBin(bitsOf(delays[0])).packets++
	}
}

// addWithin is like [backlogHistogram.addWithin].
func (h *delayHistogram) addWithin(delays []float64) []float64 {
	bins := h.bins
	for i, seconds := range delays {
		at := h.position(bitsOf(seconds))
		if at >= uint(len(bins)) {
			return delays[i:]
		}
		bins[at].packets++
	}
	return nil
}

// newBin returns the bin of a delay that lies outside the bins so far.
func (h *delayHistogram) newBin(seconds floatBits) *countBin {
	if seconds <= roundingSlack {
		return &h.zero
	}
	return h.binAbove((seconds - roundingSlack).index())
}

// binAbove returns the bin above the level with the given index on the grid. It adds that bin if need be.
func (h *delayHistogram) binAbove(index int) *countBin {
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

// merge adds the packets of another histogram.
func (h *delayHistogram) merge(other *delayHistogram) {
	h.zero.add(other.zero)
	for i, added := range other.bins {
		h.binAbove(other.first + i).add(added)
	}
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
		above.add(bin)
		curve = append(curve, point(level(h.first+i)))
	}
	if h.zero.packets > 0 {
		curve = append(curve, point(0))
	}
	slices.Reverse(curve)
	return curve
}
