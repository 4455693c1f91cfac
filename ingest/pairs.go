package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// terseFramesPerSecond is the rate of the Arizona State library's CIF videos; its terse files do not state one.
const terseFramesPerSecond = 30

// recogniseNumberPairs knows two layouts of nothing but numbers, by which column has the fractions:
// times with sizes, as from Bellcore, and sizes with their picture quality, as from Arizona State.
func recogniseNumberPairs(r *Reader, h head) (*layout, error) {
	s, ok := h.findShape(func(shape string) bool { return len(shape) > 1 && strings.Trim(shape, string(shapeNumber)) == "" })
	if !ok {
		return nil, nil
	}
	found := s.layout(r, h.separator)
	found.time, found.timePower = 0, seconds
	switch {
	case len(s.shape) == 2 && s.mostly(0, func(n table.Number) bool { return n.Mark != 0 }) && s.mostly(1, table.Number.IsWhole) && !s.isTerse() && !found.fallingTimes():
		found.name, found.kind, found.size, found.unit = "packet list", PacketList, 1, cmp.Or(r.options.Unit, s.statedUnit(), Bytes)
		r.assume("the columns are time in seconds and %s", found.unit)
	case s.isTerse():
		found.name, found.kind, found.time = "Arizona State terse frame sizes", FrameSizes, -1
		found.unit, found.framesPerSecond = cmp.Or(s.statedUnit(), Bits), terseFramesPerSecond
	default:
		return nil, atLine(s.rows[0].line, fmt.Errorf(
			"%s has %d numbers and no header, so they could be times, gaps, flows or sizes; "+
				"name them, as in --columns time,flow,bytes or --columns _,bits, or remove any thousands separators",
			quoted(s.rows[0].text), len(s.shape)))
	}
	return found, nil
}

func (s shaped) isTerse() bool {
	decibels := func(n table.Number) bool { return !n.IsWhole() && n.Float() >= 10 && n.Float() <= 100 }
	return len(s.shape) == 2 && s.mostly(0, table.Number.IsWhole) && s.mostly(1, decibels) && (len(s.rows) < 4 || !slices.IsSorted(s.column(0)))
}

// mostly reports whether at least half of a column's first cells are such numbers.
func (s shaped) mostly(column int, such func(table.Number) bool) bool {
	count := 0
	for _, r := range s.rows {
		if number, ok := r.number(column); ok && such(number) {
			count++
		}
	}
	return 2*count >= len(s.rows)
}

func (s shaped) column(column int) (values []float64) {
	for _, r := range s.rows {
		if number, ok := r.number(column); ok {
			values = append(values, number.Float())
		}
	}
	return values
}
