package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// terseFramesPerSecond is the rate of the Arizona State library's CIF videos. Its terse files do not state one.
const terseFramesPerSecond = 30

// recogniseBareRows recognises a single column of frame sizes, and time,flow,bytes without its header.
func recogniseBareRows(r *Reader, h head) (*layout, error) {
	// A flow's name may look like a frame's type.
	s, ok := h.findShape(func(shape string) bool { return shape == "N" || shape == "NWN" || shape == "NTN" })
	if !ok {
		return nil, nil
	}
	found := s.layout(r, h.separator)
	if s.shape == "N" {
		found.name, found.kind = frameSizesName, FrameSizes
		found.size, found.unit = 0, s.looseUnit()
		return found, s.heedTitles(found)
	}
	found.name, found.kind = packetListName, PacketList
	found.time, found.timeUnit = 0, seconds
	found.flow = []int{1}
	found.size, found.unit = 2, Bytes
	if err := s.heedTitles(found); err != nil {
		return nil, err
	}
	found.unit = cmp.Or(r.options.Unit, found.unit)
	r.assume("the columns are time in %s, flow and %s", found.timeUnit.inWords(), found.unit)
	return found, nil
}

// recogniseNumberPairs recognises two layouts of two numbers, by which column has the fractions: Bellcore's
// times and sizes, and Arizona State's sizes and picture qualities. It refuses other tables of only numbers.
func recogniseNumberPairs(r *Reader, h head) (*layout, error) {
	s, ok := h.findShape(func(shape string) bool {
		return len(shape) > 1 && strings.Trim(shape, string(shapeNumber)) == ""
	})
	if !ok {
		return nil, nil
	}
	found := s.layout(r, h.separator)
	if s.isTerse() {
		found.name, found.kind = "Arizona State terse frame sizes", FrameSizes
		found.size, found.unit = 0, Bits
		found.framesPerSecond = terseFramesPerSecond
		return found, s.heedTitles(found)
	}
	found.name, found.kind = packetListName, PacketList
	found.time, found.timeUnit = 0, seconds
	found.size, found.unit = 1, Bytes
	isList := s.isTimeAndSize() && !found.timesOftenFall()
	if !isList {
		return nil, s.unnamedNumbers()
	}
	if err := s.heedTitles(found); err != nil {
		return nil, err
	}
	found.unit = cmp.Or(r.options.Unit, found.unit)
	r.assume("the columns are time in %s and %s", found.timeUnit.inWords(), found.unit)
	return found, nil
}

// unnamedNumbers returns the error for a table of only numbers that is in no known layout.
func (s shapedTable) unnamedNumbers() error {
	example := "time,flow,bytes or --columns _,bits"
	if len(s.shape) == 2 {
		example = "time,bytes or --columns _,bits"
	}
	if s.header != nil {
		return s.unknownHeader(example)
	}
	return atLine(s.rows[0].line, fmt.Errorf(
		"%s has %d numbers and no header, so they could be times, gaps, flows or sizes; "+
			"name them, as in --columns %s, or remove any thousands separators",
		quoted(s.rows[0].text), len(s.shape), example))
}

// isTimeAndSize reports whether the rows are a number with a decimal mark, and a whole number.
func (s shapedTable) isTimeAndSize() bool {
	hasMark := func(n table.Number) bool { return n.Mark != 0 }
	return len(s.shape) == 2 && s.mostly(0, hasMark) && s.mostly(1, table.Number.IsWhole)
}

// isTerse reports whether the rows are a size and a picture quality (PSNR), which lies between 10 and 100 dB.
func (s shapedTable) isTerse() bool {
	isPSNR := func(n table.Number) bool { return !n.IsWhole() && n.Float() >= 10 && n.Float() <= 100 }
	if len(s.shape) != 2 || !s.mostly(0, table.Number.IsWhole) || !s.mostly(1, isPSNR) {
		return false
	}
	// A first column that never falls holds times or counts, unless it is too short to tell.
	const enoughRows = 4
	return len(s.rows) < enoughRows || !slices.IsSorted(numbersIn(s.rows, 0))
}

// mostly reports whether at least half of the cells in a column are numbers that pass the test.
func (s shapedTable) mostly(column int, test func(table.Number) bool) bool {
	return atLeastHalf(s.rows, func(r row) bool {
		number, ok := r.number(column)
		return ok && test(number)
	})
}
