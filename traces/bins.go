package traces

// Bins sums packets and fluid over even steps of time.
type Bins struct {
	width, end, now Time // end is that of the current bin
	bytes           float64
	input           Rate
	emit            func(bytes float64, bins int64)
}

// NewBins returns bins of the given width, above 0, from start on. It calls emit with each run of bins that hold the same bytes.
func NewBins(start, width Time, emit func(bytes float64, bins int64)) *Bins {
	return &Bins{width: width, now: start, end: start + width, emit: emit}
}

// Add takes packets in order of time.
func (b *Bins) Add(batch []Packet) {
	for _, p := range batch {
		if p.Time >= b.end {
			b.advanceTo(p.Time)
		}
		b.bytes += float64(p.Bytes)
	}
}

// Pour sets the rate of all fluid from a time on.
func (b *Bins) Pour(at Time, rate Rate) {
	b.advanceTo(at)
	b.input = rate
}

func (b *Bins) advanceTo(t Time) {
	if t >= b.end {
		b.emit(b.bytes+float64(b.input)*b.end.SecondsSince(b.now), 1)
		whole := (t - b.end) / b.width
		if whole > 0 {
			b.emit(float64(b.input)*b.width.SecondsSince(0), int64(whole))
		}
		b.now = b.end + whole*b.width
		b.end, b.bytes = b.now+min(b.width, Never-max(b.now, 0)), 0
	}
	b.bytes, b.now = b.bytes+float64(b.input)*t.SecondsSince(b.now), t
}

// Close ends the input at a time, and emits the last bin if anything came in it.
func (b *Bins) Close(end Time) {
	if b.advanceTo(max(end, b.now)); b.bytes > 0 {
		b.emit(b.bytes, 1)
	}
}
