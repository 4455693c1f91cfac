package ingest

import "slices"

// The largest rows that pass for packets without a warning.
const (
	largestJumbo     = 9216 + 64  // a jumbo frame on most switches, with the link's headers
	largestOffloaded = 1<<16 + 64 // what a network card merges, likewise
)

// sizeCheck follows the sizes in a table, to tell whether its rows are what they are taken for.
type sizeCheck struct {
	latest       []uint64 // by flow or series
	rises, falls int64    // from one row of a flow to its next
	largest      uint64
}

// add notes a row's size. Flows must be numbered in order of appearance.
func (c *sizeCheck) add(flow int, size uint64) {
	c.largest = max(c.largest, size)
	for flow >= len(c.latest) {
		c.latest = append(c.latest, size)
	}
	if size > c.latest[flow] {
		c.rises++
	} else if size < c.latest[flow] {
		c.falls++
	}
	c.latest[flow] = size
}

// warnIfCounter warns if the sizes hardly ever fall, and reports whether it did. A counter falls when it wraps.
func (c *sizeCheck) warnIfCounter(r *Reader) bool {
	const risesPerFlow, risesPerFall = 5, 10
	if c.rises < risesPerFlow*int64(max(len(c.latest), 1)) || c.rises < risesPerFall*c.falls {
		return false
	}
	r.warn("the sizes keep rising, as a counter's readings do, but they are added up; " +
		"if they are a running total, give --rows counter")
	return true
}

// warnIfNoPackets warns if the rows of a list are unlikely to be packets, unless the user has said what they are.
func (c *sizeCheck) warnIfNoPackets(r *Reader, largestPacket uint64) {
	if r.options.Rows != "" || c.warnIfCounter(r) || c.largest <= largestPacket {
		return
	}
	r.warn("rows of up to %d B are played as single packets; say what a row is, with "+
		"--rows frames, --rows intervals, --rows counter or --rows packets", c.largest)
}

// warnIfSizesCount warns if the column of sizes numbers the rows of the head, in any order.
func (l *layout) warnIfSizesCount(r *Reader) {
	const fewestFromOne, fewestFromAny = 3, 8
	sizes := numbersIn(l.rows, l.size)
	slices.Sort(sizes)
	if len(sizes) < fewestFromOne || sizes[0] > 1 && len(sizes) < fewestFromAny {
		return
	}
	// In the order of coding, the last few numbers may have holes.
	for i := 1; i < max(len(sizes)-maxReordering, min(len(sizes), maxReordering)); i++ {
		if sizes[i] != sizes[i-1]+1 {
			return
		}
	}
	r.warn("the sizes in column %d count %.0f, %.0f, %.0f and so on, as the numbers of rows do; "+
		"if another column holds the sizes, name it with --columns", l.size+1, sizes[0], sizes[1], sizes[2])
}
