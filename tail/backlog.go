package tail

import "github.com/fairtail/fairtail/internal/quantile"

// LowestLevel is the lowest positive backlog level in bytes, unless a meter is told otherwise.
const LowestLevel = 64

// defaultOffset is the offset of a histogram whose lowest positive level is LowestLevel, 2⁶.
const defaultOffset = 6*levelsPerOctave - 1

// backlogHistogram adds up the time that a backlog spends between neighbouring levels.
//
// A backlog that moves at s seconds per byte spends s·w seconds in each bin of width w that it crosses. Visiting all
// those bins would be slow. So a straight piece notes +s in the bin where it begins and −s in the bin where it ends,
// and curve sums these notes from the top down.
type backlogHistogram struct {
	bins   []timeBin
	offset int // bin i has its floor at level(offset + i), except that bin 0 begins at 0
}

// timeBin covers the backlogs above floor, up to and including the next bin's floor.
type timeBin struct {
	floor          float64 // bytes
	seconds        float64 // spent in this bin, apart from what the bins above pass down
	secondsPerByte float64 // passed down: the time to add for each byte of width in every lower bin
	peaks          int64   // busy periods that got this high and no higher
}

// backlogBin returns the number of the bin that holds a backlog.
func backlogBin(bytes floatBits, offset int) int {
	// x &^ (x >> 63) is max(x, 0). The compiler would turn max into a branch here, and an unpredictable one.
	// Subtracting 1 gives the next lower float64, so that a backlog exactly on a level falls into the bin below.
	bin := (bytes&^(bytes>>63) - 1).index() - offset
	return bin &^ (bin >> 63)
}

func backlogFloor(bin, offset int) float64 {
	if bin == 0 {
		return 0
	}
	return level(offset + bin)
}

// growTo makes sure that the given bin exists.
func (h *backlogHistogram) growTo(bin int) {
	for len(h.bins) <= bin {
		h.bins = append(h.bins, timeBin{floor: backlogFloor(len(h.bins), h.offset)})
	}
}

func (h *backlogHistogram) bin(bytes floatBits) *timeBin {
	bin := backlogBin(bytes, h.offset)
	if bin >= len(h.bins) {
		h.growTo(bin)
	}
	return &h.bins[bin]
}

// add adds some marks. A path that falls from a backlog to 0 is above a level x for (backlog −
// x)·SecondsPerByte seconds.
func (h *backlogHistogram) add(marks []quantile.Mark) {
	for marks = h.addWithin(marks); len(marks) > 0; marks = h.addWithin(marks) {
		h.growTo(backlogBin(bitsOf(marks[0].Bytes), h.offset))
	}
}

// addWithin adds marks for as long as their bins exist, and returns the rest.
// Its loop calls nothing, so all that it needs stays in registers.
func (h *backlogHistogram) addWithin(marks []quantile.Mark) []quantile.Mark {
	bins, offset := h.bins, h.offset
	for i := range marks {
		m := &marks[i]
		at := backlogBin(bitsOf(m.Bytes), offset)
		if uint(at) >= uint(len(bins)) {
			return marks[i:]
		}
		bin := &bins[at]
		bin.seconds += (m.Bytes-bin.floor)*m.SecondsPerByte + m.Seconds
		bin.secondsPerByte += m.SecondsPerByte
	}
	return nil
}

// addPiece adds a straight piece of the path, which may rise or fall.
func (h *backlogHistogram) addPiece(from, to, seconds float64) {
	if from < to {
		from, to = to, from
	}
	if from <= 0 {
		return
	}
	if bitsOf(from)-bitsOf(to) < roundingSlack { // flat, but for rounding
		h.bin(bitsOf(from) - roundingSlack).seconds += seconds
		return
	}
	high := backlogBin(bitsOf(from), h.offset)
	low := backlogBin(bitsOf(to), h.offset)
	h.growTo(high)
	bins := h.bins
	if high == low {
		bins[high].seconds += seconds
		return
	}
	secondsPerByte := seconds / (from - to)
	bins[high].seconds += (from - bins[high].floor) * secondsPerByte
	bins[low].seconds += (bins[low+1].floor - to) * secondsPerByte
	// Only a piece that crosses a whole bin passes anything down. A nearly flat one never does, which matters: its
	// huge secondsPerByte would wipe out the digits of the others.
	if high-low > 1 {
		bins[high].secondsPerByte += secondsPerByte
		bins[low+1].secondsPerByte -= secondsPerByte
	}
}

// merge adds the times of another histogram with the same levels.
func (h *backlogHistogram) merge(other *backlogHistogram) {
	h.growTo(len(other.bins) - 1)
	for i, added := range other.bins {
		own := &h.bins[i]
		own.seconds += added.seconds
		own.secondsPerByte += added.secondsPerByte
		own.peaks += added.peaks
	}
}

// curve returns the tail over a window of the given seconds. At each level, P{backlog > level} is the time in all the
// bins from that level up, divided by the window.
func (h *backlogHistogram) curve(window float64) Curve {
	// A curve ends at a level that was never exceeded, so the top bin must be one that the path never entered.
	if n := len(h.bins); n < 2 || h.bins[n-1] != (timeBin{floor: h.bins[n-1].floor}) {
		h.growTo(max(n, 1))
	}
	curve := make(Curve, len(h.bins))
	top := len(h.bins) - 1
	curve[top].Level = h.bins[top].floor
	var seconds, secondsPerByte float64
	var excursions int64
	for i := top - 1; i >= 0; i-- {
		bin := h.bins[i]
		width := h.bins[i+1].floor - bin.floor
		seconds += bin.seconds + secondsPerByte*width
		secondsPerByte += bin.secondsPerByte
		excursions += bin.peaks
		curve[i].Level = bin.floor
		if excursions == 0 {
			top = i
		} else if window > 0 {
			curve[i].CCDF = min(max(seconds/window, 0), 1)
			curve[i].Excursions = excursions
		}
	}
	return curve[:top+1]
}
