package traces

// Bins sums packets and fluid over even steps of time.
type Bins struct {
	width Time
	end   Time    // of the current bin
	now   Time    // until when the fluid has been counted
	bytes float64 // in the current bin so far
	input Rate    // of the fluid
	emit  func(bytes float64, bins int64)
}

// NewBins returns bins of the given width, which must be above 0, from start on. As bins are completed, it calls emit
// with the bytes in one bin, and with the number of consecutive bins that hold that amount.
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

// advanceTo counts the fluid until t, and emits the bins that have ended by then.
func (b *Bins) advanceTo(t Time) {
	if t >= b.end {
		b.emit(b.bytes+float64(b.input)*b.end.SecondsSince(b.now), 1)
		skipped := (t - b.end) / b.width // whole bins, which hold nothing but fluid
		if skipped > 0 {
			b.emit(float64(b.input)*b.width.SecondsSince(0), int64(skipped))
		}
		b.now = b.end + skipped*b.width
		b.end = b.now.plusCapped(b.width)
		b.bytes = 0
	}
	b.bytes += float64(b.input) * t.SecondsSince(b.now)
	b.now = t
}

// Close ends the input at a time, and emits the last bin if anything came in it.
func (b *Bins) Close(end Time) {
	b.advanceTo(max(end, b.now))
	if b.bytes > 0 {
		b.emit(b.bytes, 1)
	}
}
