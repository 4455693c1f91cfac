package quantile

// Backlog adds up the time that a backlog spends in each bin. The zero value is empty.
//
// A bin's mass is the seconds spent in it, apart from what the bins above pass down. Its detail is what it passes down
// itself: the seconds to add for each byte of width in every lower bin.
// So a piece of the path changes two bins at most.
type Backlog struct{ bins bins }

// Mark is a part of a backlog's path: some seconds at a backlog, or a fall from there to 0.
// A negative SecondsPerByte takes such a fall away.
type Mark struct{ Bytes, Seconds, SecondsPerByte float64 }

// lowestKey is the bin of about a millionth of a byte. It takes all smaller backlogs too, which come from rounding.
const lowestKey key = (1023 - 20) << 8

func backlogKey(bytes float64) key { return max(keyOf(bytes), lowestKey) }

func backlogFloor(k key) float64 {
	if k == lowestKey {
		return 0
	}
	return k.floor()
}

// Add adds some marks.
func (h *Backlog) Add(marks ...Mark) {
	for marks = h.addUsual(marks); len(marks) > 0; marks = h.addUsual(marks[1:]) {
		k := backlogKey(marks[0].Bytes)
		h.bins.search(k).addMark(&marks[0], backlogFloor(k))
	}
}

// addUsual adds marks for as long as their bins are in their own places, and returns the rest.
// Its loop calls nothing, so all that it needs stays in registers.
func (h *Backlog) addUsual(marks []Mark) []Mark {
	places := h.bins.places
	for i := range marks {
		k := keyOf(marks[i].Bytes)
		b := inOwnPlace(places, k)
		if b == nil || k <= lowestKey {
			return marks[i:]
		}
		b.addMark(&marks[i], k.floor())
	}
	return nil
}

func (b *bin) addMark(m *Mark, floor float64) {
	b.mass += (m.Bytes-floor)*m.SecondsPerByte + m.Seconds
	b.detail += m.SecondsPerByte
}

// Move adds a straight piece of the path, which may rise or fall.
func (h *Backlog) Move(from, to, seconds float64) {
	high, low := max(from, to), min(from, to)
	if high <= 0 {
		return
	}
	secondsPerByte := seconds / (high - low)
	switch backlogKey(high) - backlogKey(low) {
	case 0:
		h.Add(Mark{Bytes: high, Seconds: seconds})
	case 1: // The piece may be nearly flat. To pass its huge secondsPerByte down would wipe out the others' digits.
		upper := (high - Floor(high)) * secondsPerByte
		h.Add(Mark{Bytes: high, Seconds: upper}, Mark{Bytes: low, Seconds: seconds - upper})
	default:
		h.Add(Mark{Bytes: high, SecondsPerByte: secondsPerByte}, Mark{Bytes: low, SecondsPerByte: -secondsPerByte})
	}
}

// Merge adds all that another histogram holds.
func (h *Backlog) Merge(other *Backlog) {
	h.bins.merge(&other.bins, func(own *bin, added bin) {
		own.mass += added.mass
		own.detail += added.detail
	})
}

// pointsFor counts the ends of some bins, of which neighbours share one, and the point at 0.
func pointsFor(falling []bin) int {
	points := 2*len(falling) + 1
	for i := 1; i < len(falling); i++ {
		if falling[i].key+1 == falling[i-1].key {
			points--
		}
	}
	return points
}

// Table returns the quantiles over a window of some seconds, in the rest of which there was no backlog.
func (h *Backlog) Table(window float64) *Table {
	bins := h.bins.falling()
	t := &Table{whole: window, points: make([]point, 0, pointsFor(bins))}
	var last point
	var secondsPerByte float64
	// fallTo adds the point at a lower backlog.
	// No piece begins or ends between two bins, so the tail is straight there.
	fallTo := func(bytes, further float64) {
		last = point{value: bytes, above: last.above + secondsPerByte*(last.value-bytes) + further}
		t.points = append(t.points, last)
	}
	for _, b := range bins {
		if top := (b.key + 1).floor(); top != last.value {
			fallTo(top, 0)
		}
		fallTo(backlogFloor(b.key), b.mass)
		secondsPerByte += b.detail
	}
	fallTo(0, 0)
	return t
}
