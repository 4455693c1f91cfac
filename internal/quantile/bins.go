// Package quantile finds the quantiles of delays and of backlogs to within 0.4%, in bounded memory.
//
// A tail's levels are 9% apart, which is enough for a plot and too coarse for a figure such as "19.9 ms". So a meter
// also feeds a [Delays] and a [Backlog], which divide each doubling into 256 bins. They keep only the bins that
// are used, so a flow of ten packets takes little room. When the run has ended, each gives a [Table] to look up.
package quantile

import (
	"math"
	"slices"
)

// key numbers a bin. It is the exponent and the eight leading bits of the mantissa of any number in the bin, so it is
// found without a logarithm. A bin is then at most 1/256 of its floor wide.
type key int32

const droppedBits = 52 - 8

func keyOf(x float64) key { return key(int64(math.Float64bits(x)) >> droppedBits) }

func (k key) floor() float64 { return math.Float64frombits(uint64(k) << droppedBits) }

// Floor returns the lower end of the bin that holds a positive number.
func Floor(x float64) float64 { return keyOf(x).floor() }

// bin has two numbers, whose meaning is up to the histogram.
type bin struct {
	key          key // 0 while the place is free
	mass, detail float64
}

// bins is a hash table in which a key is its own hash. Neighbouring bins thus stay neighbours in memory, and
// once the table is as long as the range of the keys, nothing collides.
type bins struct {
	places  []bin // their number is a power of two
	used    int
	detours int // how often a bin was found away from its own place, since the table last grew
}

const (
	fewestPlaces = 8
	// longestSearch is how many places a key may lie beyond its own, before the table grows.
	longestSearch = 32
	// A table also grows once it has made detoursPerPlace detours for each place, up to roomyPlaces. So that of a small
	// flow stays tight, and that of a busy one soon has each bin in its own place.
	detoursPerPlace = 4
	roomyPlaces     = 1 << 13
)

// inOwnPlace is the usual case of search, and returns nil in any other. It is small enough to be inlined.
func inOwnPlace(places []bin, k key) *bin {
	if i := uint(k) & uint(len(places)-1); i < uint(len(places)) && places[i].key == k {
		return &places[i]
	}
	return nil
}

// search returns the bin of a key above 0, which it adds if need be. The pointer is valid until the next call.
func (b *bins) search(k key) *bin {
	if own := inOwnPlace(b.places, k); own != nil {
		return own
	}
	b.detours++
	if b.detours > detoursPerPlace*len(b.places) && len(b.places) < roomyPlaces {
		b.grow()
	}
	return b.place(k)
}

func (b *bins) place(k key) *bin {
	for {
		for step := range min(longestSearch, len(b.places)) {
			place := &b.places[(int(k)+step)&(len(b.places)-1)]
			if place.key == 0 {
				place.key = k
				b.used++
			}
			if place.key == k {
				return place
			}
		}
		b.grow()
	}
}

func (b *bins) grow() {
	old := b.places
	*b = bins{places: make([]bin, max(2*len(old), fewestPlaces))}
	for _, kept := range old {
		if kept.key != 0 {
			*b.place(kept.key) = kept
		}
	}
}

// merge calls combine with each bin of other, and with the bin of the same key here.
func (b *bins) merge(other *bins, combine func(own *bin, added bin)) {
	for _, added := range other.places {
		if added.key != 0 {
			combine(b.search(added.key), added)
		}
	}
}

// falling returns the bins that are used, the highest first.
func (b *bins) falling() []bin {
	keys := make([]key, 0, b.used) // They are sorted several times as fast as whole bins.
	for i := range b.places {
		if k := b.places[i].key; k != 0 {
			keys = append(keys, k)
		}
	}
	slices.Sort(keys)
	used := make([]bin, 0, len(keys))
	for _, k := range slices.Backward(keys) {
		used = append(used, *b.place(k))
	}
	return used
}
