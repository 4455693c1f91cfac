package quantile

// Delays counts packets by their delay. The zero value is empty.
//
// A bin's mass is its number of packets, and its detail is their least delay. That one stands for the bin. So a
// quantile is a delay that some packet had, it is never above the true one, and it is exact where delays repeat.
type Delays struct{ bins bins }

// Add counts some packets.
func (d *Delays) Add(delays ...float64) {
	for delays = d.addUsual(delays); len(delays) > 0; delays = d.addUsual(delays[1:]) {
		b := d.bins.search(delayKey(delays[0]))
		if b.mass == 0 {
			b.detail = delays[0]
		}
		b.addDelay(delays[0])
	}
}

// addUsual is like [Backlog.addUsual].
func (d *Delays) addUsual(delays []float64) []float64 {
	places := d.bins.places
	for i, seconds := range delays {
		b := inOwnPlace(places, delayKey(seconds))
		if b == nil {
			return delays[i:]
		}
		b.addDelay(seconds)
	}
	return nil
}

// delayKey keeps a delay of 0 from taking the key of a free place.
func delayKey(seconds float64) key { return max(keyOf(seconds), 1) }

func (b *bin) addDelay(seconds float64) {
	if seconds < b.detail {
		b.detail = seconds
	}
	b.mass++
}

// Merge adds the packets that another histogram has counted.
func (d *Delays) Merge(other *Delays) {
	d.bins.merge(&other.bins, func(own *bin, added bin) {
		if own.mass == 0 || added.detail < own.detail {
			own.detail = added.detail
		}
		own.mass += added.mass
	})
}

// Table returns the quantiles so far, or nil if no packet was counted.
func (d *Delays) Table() *Table {
	bins := d.bins.falling()
	if len(bins) == 0 {
		return nil
	}
	t := &Table{steps: true, points: make([]point, len(bins))}
	for i, b := range bins {
		t.points[i] = point{value: b.detail, above: t.whole}
		t.whole += b.mass
	}
	return t
}
