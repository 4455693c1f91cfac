package ingest

import (
	"cmp"
	"slices"
	"strings"
)

// recogniseFrameHeader recognises a table whose header names a size, if it has the frames' types or numbers.
func recogniseFrameHeader(r *Reader, h head) (*layout, error) {
	for i := range h.topRows() {
		t, ok := h.tableBelow(i)
		if !ok || len(t.rows) == 0 || findEndpoints(t.names) != nil {
			continue
		}
		found := t.layout(h.separator)
		found.name, found.kind = frameSizesName, FrameSizes
		found.framesPerSecond = t.notes.framesPerSecond
		if !found.fitsFirstRows() || !t.listsFrames(r, found) {
			continue
		}
		if err := found.takeUnits(r, t.names); err != nil {
			return nil, atLine(t.header.line, err)
		}
		found.takePublished()
		return found, nil
	}
	return nil, nil
}

// listsFrames reports whether the header or the rows show that the table is one of frames.
func (t headedTable) listsFrames(r *Reader, l *layout) bool {
	if l.time == noColumn && t.names.has(gapNames...) && r.options.Rows != "" {
		return false // The gaps give the rows their times.
	}
	shape := t.rows[0].shape()
	if len(shape) > len(t.names) {
		return false
	}
	if column := t.names.find(frameTypeNames...); t.rows[0].cell(column) != "" {
		return atLeastHalf(t.rows, func(r row) bool { return isFrameType(r.cell(column)) })
	}
	if column := strings.IndexByte(shape, shapeType); column >= 0 && t.holdsPictureTypes(column) {
		return true
	}
	// "Frame" is also what Wireshark calls a packet.
	return t.names.has(frameNumberNames...) && evenlySpaced(l.sortedSeconds())
}

// holdsPictureTypes reports whether a column has I frames and P frames, and nothing but types of frame.
func (t headedTable) holdsPictureTypes(column int) bool {
	has := func(types ...string) bool {
		return slices.ContainsFunc(t.rows, func(r row) bool { return slices.Contains(types, r.cell(column)) })
	}
	isOther := func(r row) bool { return !slices.Contains(frameTypes, r.cell(column)) }
	return has("I", "IDR") && has("P") && !slices.ContainsFunc(t.rows, isOther)
}

// takePublished takes what the header leaves open from a published layout, if the table agrees with one.
func (l *layout) takePublished() {
	for _, known := range frameLayouts {
		if !known.shape.MatchString(l.rows[0].shape()) || known.size != l.size || known.time != l.time {
			continue
		}
		if l.time != noColumn && !l.statesTimeUnit && !isVideoRate(frameRate(l.sortedSeconds())) {
			l.timeUnit = known.timeUnit
		}
		if l.timeUnit != known.timeUnit || l.unit != "" && l.unit != known.unit {
			return
		}
		l.name, l.unit = known.name, cmp.Or(l.unit, known.unit)
		l.sendTimes = known.sendTimes
		if known.ragged {
			l.width = 0
		}
		return
	}
}
