package tail

// LowestLevel is the lowest positive backlog level in bytes, unless a meter is told otherwise.
const LowestLevel = 64

const belowLowest = 6*levelsPerOctave - 1

// backlogHistogram integrates the time that a path spends between neighbouring levels.
type backlogHistogram struct {
	bins  []timeBin
	below int // the grid index under that of the lowest positive level
}

// timeBin covers the backlogs above floor, up to and including the next bin's floor.
type timeBin struct {
	floor   float64
	seconds float64
	// pace is a difference array: the path spends this many more seconds per byte in every lower bin.
	pace  float64
	peaks int64 // busy periods that got this high and no higher
}

func backlogBin(bytes ordinal, below int) int {
	// Masks in place of max, which the compiler would make a branch here, and an unpredictable one.
	bin := (bytes&^(bytes>>63) - 1).index() - below
	return bin &^ (bin >> 63)
}

func backlogFloor(bin, below int) float64 {
	if bin == 0 {
		return 0
	}
	return level(below + bin)
}

func (h *backlogHistogram) reach(bin int) {
	for len(h.bins) <= bin {
		h.bins = append(h.bins, timeBin{floor: backlogFloor(len(h.bins), h.below)})
	}
}

func (h *backlogHistogram) bin(bytes ordinal) *timeBin {
	bin := backlogBin(bytes, h.below)
	if bin >= len(h.bins) {
		h.reach(bin)
	}
	return &h.bins[bin]
}

func (h *backlogHistogram) bend(backlog, pace float64) {
	at := backlogBin(ordinalOf(backlog), h.below)
	if uint(at) >= uint(len(h.bins)) {
		h.reach(at)
	}
	bin := &h.bins[at]
	bin.seconds += (backlog - bin.floor) * pace
	bin.pace += pace
}

func (h *backlogHistogram) move(from, to, seconds float64) {
	if from < to {
		from, to = to, from
	}
	if from <= 0 {
		return
	}
	if ordinalOf(from)-ordinalOf(to) < roundingSlack {
		h.bin(ordinalOf(from) - roundingSlack).seconds += seconds
		return
	}
	high, low := backlogBin(ordinalOf(from), h.below), backlogBin(ordinalOf(to), h.below)
	h.reach(high)
	bins := h.bins
	if high == low {
		bins[high].seconds += seconds
		return
	}
	pace := seconds / (from - to)
	bins[high].seconds += (from - bins[high].floor) * pace
	bins[low].seconds += (bins[low+1].floor - to) * pace
	// A nearly flat piece has a huge pace, which would wipe out the others' digits.
	if high-low > 1 {
		bins[high].pace += pace
		bins[low+1].pace -= pace
	}
}

func (h *backlogHistogram) curve(window float64) Curve {
	if n := len(h.bins); n < 2 || h.bins[n-1] != (timeBin{floor: h.bins[n-1].floor}) {
		h.reach(max(n, 1)) // a bin that the path never entered
	}
	curve := make(Curve, len(h.bins))
	top := len(h.bins) - 1
	curve[top].Level = h.bins[top].floor
	var seconds, pace float64
	var excursions int64
	for i := top - 1; i >= 0; i-- {
		bin := h.bins[i]
		seconds += bin.seconds + pace*(h.bins[i+1].floor-bin.floor)
		pace += bin.pace
		excursions += bin.peaks
		curve[i].Level = bin.floor
		if excursions == 0 {
			top = i
		} else if window > 0 {
			curve[i].CCDF, curve[i].Excursions = min(max(seconds/window, 0), 1), excursions
		}
	}
	return curve[:top+1]
}
