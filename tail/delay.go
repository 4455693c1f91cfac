package tail

import "slices"

// delayHistogram counts packets between neighbouring levels.
type delayHistogram struct {
	first int // grid index of the level below bins[0]
	bins  []countBin
	zeros int64
}

type countBin struct {
	packets int64
	peaks   int64 // busy periods whose longest delay fell here
}

// bin returns the bin of a positive delay.
func (h *delayHistogram) bin(seconds float64) *countBin {
	index := indexBelow(seconds * (1 - roundingSlack))
	if uint(index-h.first) >= uint(len(h.bins)) {
		h.reach(index)
	}
	return &h.bins[index-h.first]
}

func (h *delayHistogram) reach(index int) {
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
}

func (h *delayHistogram) add(seconds float64) {
	if seconds <= 0 {
		h.zeros++
		return
	}
	h.bin(seconds).packets++
}

func (h *delayHistogram) addPeak(seconds float64) {
	if seconds > 0 {
		h.bin(seconds).peaks++
	}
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
	if h.zeros > 0 {
		curve = append(curve, point(0))
	}
	slices.Reverse(curve)
	return curve
}
