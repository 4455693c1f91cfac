package ingest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// frameLayout is a published layout of frame sizes.
type frameLayout struct {
	name       string
	shape      *regexp.Regexp
	size, time int // columns; time is -1 if there is none
	timePower  int
	unit       Unit // "" if the layout implies none
	jitters    bool // the times are a sender's, and not evenly spaced
}

var frameLayouts = []frameLayout{
	{name: "TU Berlin frame sizes", shape: regexp.MustCompile(`^NTNN$`), size: 3, time: 2, timePower: milliseconds, unit: Bytes},
	{name: "Arizona State frame sizes", shape: regexp.MustCompile(`^NNTN+$`), size: 3, time: 1, timePower: milliseconds, unit: Bits},
	{name: "EvalVid frame sizes", shape: regexp.MustCompile(`^NTNNN$`), size: 2, time: 4, timePower: seconds, unit: Bytes, jitters: true},
	{name: "frame sizes", shape: regexp.MustCompile(`^NTN$`), size: 2, time: -1},
	{name: "frame sizes", shape: regexp.MustCompile(`^TN$`), size: 1, time: -1},
	{name: "frame sizes", shape: regexp.MustCompile(`^NT$`), size: 0, time: -1},
}

// recogniseFrameRows knows the layouts that give each frame's type.
func recogniseFrameRows(r *Reader, h head) (*layout, error) {
	for _, known := range frameLayouts {
		s, ok := h.findShape(known.shape.MatchString)
		// A packet list's flows may be called "b" and "p" too, but its times do not count the rows.
		if !ok || s.shape == "NTN" && !s.numbersItsRows() {
			continue
		}
		found := s.layout(r, h.separator)
		found.name, found.kind, found.unit = known.name, FrameSizes, cmp.Or(s.statedUnit(), known.unit)
		found.size, found.time, found.timePower = known.size, known.time, known.timePower
		if known.unit == Bits {
			found.width = 0 // some rows have one more measure of quality
		}
		times := found.headTimes()
		if !known.jitters && !evenlySpaced(times) {
			return nil, atLine(found.firstLine, fmt.Errorf(
				"the rows look like %s, but column %d holds no evenly spaced times; say what the columns hold with --columns",
				known.name, known.time+1))
		}
		if found.framesPerSecond = frameRate(times); known.jitters {
			found.framesPerSecond = senderRate(times)
		}
		return found, nil
	}
	return nil, nil
}

// numbersItsRows reports whether the first row is an I frame, and the first column counts the frames.
func (s shaped) numbersItsRows() bool {
	numbers := (&layout{rows: s.rows, timePower: seconds}).headTimes()
	return strings.HasPrefix(s.rows[0].cell(1), "I") && len(numbers) > 1 && usualGap(numbers) == 1
}

// recogniseFrameHeader knows tables whose header names a size, and a frame's type or number.
func recogniseFrameHeader(r *Reader, h head) (*layout, error) {
	for i, candidate := range h.titleRows() {
		names := parseHeader(candidate)
		found := &layout{
			name: "frame sizes", kind: FrameSizes, separator: h.separator, firstLine: candidate.line + 1,
			width: len(names), time: names.find(timeNames...), size: names.find(sizeNames...),
		}
		kind := names.find(typeNames...)
		if found.size < 0 || kind < 0 && names.find(frameNames...) < 0 || findEndpoints(names) != nil {
			continue
		}
		if found.rows = h.dataRows(i + 1); len(found.rows) == 0 || len(found.rows[0].fields) != len(names) || !found.fitsFirstRows() {
			continue
		}
		if kind >= 0 && found.rows[0].shape()[kind] != shapeType {
			continue
		}
		if err := found.takeUnits(r, names); err != nil {
			return nil, atLine(candidate.line, err)
		}
		times := found.headTimes()
		if kind < 0 && !evenlySpaced(times) {
			continue // "frame" is also what Wireshark calls a packet
		}
		// A time without a unit could be seconds or milliseconds, and no video has one frame a second or less.
		if rate := frameRate(times); rate > 1 || rate > 0 && names[found.time].unit != "" {
			found.framesPerSecond = rate
		}
		return found, nil
	}
	return nil, nil
}

// recogniseINET knows the .gdf files of INET: the frame rate, a delay, and then rows that each give their unit.
func recogniseINET(_ *Reader, h head) (*layout, error) {
	unitOf := func(r row) string {
		if at := slices.IndexFunc(r.fields, func(cell string) bool { return strings.HasPrefix(cell, "[") }); at > 0 {
			return strings.Trim(strings.ToLower(r.fields[at]), "[]")
		}
		return ""
	}
	rows := h.dataRows(0)
	first := slices.IndexFunc(rows[:min(len(rows), maxTitleRows)], func(r row) bool { return sizeUnits[unitOf(r)] != "" })
	if first < 0 {
		return nil, nil
	}
	if _, ok := rows[first].number(0); !ok {
		return nil, nil
	}
	found := &layout{
		name: "INET frame sizes", kind: FrameSizes, separator: h.separator, firstLine: rows[first].line,
		time: -1, unit: sizeUnits[unitOf(rows[first])], rows: rows[first:],
	}
	for _, title := range rows[:first] {
		if rate, ok := title.number(0); ok && unitOf(title) == "frames/second" && rate.Float() > 1e-9 && rate.Float() < 1e9 {
			found.framesPerSecond = rate.Float()
		}
	}
	return found, nil
}
