package ingest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// frameLayout is a layout of frame sizes that is known by the shape of its rows.
type frameLayout struct {
	name     string
	shape    *regexp.Regexp
	size     int  // the column of the size
	unit     Unit // "" if the layout implies none
	time     int  // the column of the time, or noColumn
	timeUnit timeUnit

	sendTimes bool // The times are a sender's, and so not evenly spaced.
	ragged    bool // Some rows may have more columns than the first.
}

var frameLayouts = []frameLayout{
	{
		name:  "TU Berlin frame sizes",
		shape: regexp.MustCompile(`^NTNN$`), // number, type, time, size
		size:  3, unit: Bytes,
		time: 2, timeUnit: milliseconds,
	},
	{
		name:  "Arizona State frame sizes",
		shape: regexp.MustCompile(`^NNTN+$`), // number, time, type, size, measures of quality
		size:  3, unit: Bits,
		time: 1, timeUnit: milliseconds,
		ragged: true,
	},
	{
		name:  "EvalVid frame sizes",
		shape: regexp.MustCompile(`^NTNNN$`), // number, type, size, packets, time
		size:  2, unit: Bytes,
		time: 4, timeUnit: seconds,
		sendTimes: true,
	},
	{name: frameSizesName, shape: regexp.MustCompile(`^NTN$`), size: 2, time: noColumn}, // number, type, size
	{name: frameSizesName, shape: regexp.MustCompile(`^TN$`), size: 1, time: noColumn},
	{name: frameSizesName, shape: regexp.MustCompile(`^NT$`), size: 0, time: noColumn},
}

// recogniseFrameRows recognises the layouts in frameLayouts, which all give each frame's type.
func recogniseFrameRows(r *Reader, h head) (*layout, error) {
	for _, known := range frameLayouts {
		s, ok := h.findShape(known.shape.MatchString)
		// A packet list whose flows are called "b" and "p" has the shape NTN too, but its times do not count the rows.
		if !ok || s.shape == "NTN" && !s.countsFrames() {
			continue
		}
		found := s.layout(r, h.separator)
		found.name, found.kind = known.name, FrameSizes
		found.size, found.unit = known.size, cmp.Or(s.statedUnit(), known.unit)
		found.time, found.timeUnit = known.time, known.timeUnit
		if known.ragged {
			found.width = 0
		}
		times := sortedSeconds(found.rows, found.time, found.timeUnit)
		switch {
		case known.sendTimes:
			found.framesPerSecond = senderRate(times)
		case evenlySpaced(times):
			found.framesPerSecond = frameRate(times)
		default:
			return nil, atLine(found.firstLine, fmt.Errorf(
				"the rows look like %s, but column %d holds no evenly spaced times; "+
					"say what the columns hold with --columns", known.name, known.time+1))
		}
		return found, nil
	}
	return nil, nil
}

// countsFrames reports whether the first row is an I frame, and the first column goes up in steps of 1.
func (s shapedTable) countsFrames() bool {
	numbers := numbersIn(s.rows, 0)
	slices.Sort(numbers)
	return strings.HasPrefix(s.rows[0].cell(1), "I") && len(numbers) > 1 && medianGap(numbers) == 1
}

// recogniseFrameHeader recognises a table whose header names a size, and a frame's type or number.
func recogniseFrameHeader(r *Reader, h head) (*layout, error) {
	for i, candidate := range h.topRows() {
		names := parseHeader(candidate)
		found := h.framesBelow(i, names)
		if found == nil {
			continue
		}
		if err := found.takeUnits(r, names); err != nil {
			return nil, atLine(candidate.line, err)
		}
		times := sortedSeconds(found.rows, found.time, found.timeUnit)
		if !names.has(frameTypeNames...) && !evenlySpaced(times) {
			continue // "Frame" is also what Wireshark calls a packet.
		}
		// Times without a unit were taken as seconds. If that gives one frame a second
		// or less, they are more likely milliseconds, and the user must give the rate.
		if rate := frameRate(times); rate > 1 || rate > 0 && names[found.time].unit != "" {
			found.framesPerSecond = rate
		}
		return found, nil
	}
	return nil, nil
}

// framesBelow returns the layout of the frames below a header, or nil if the header or the rows are not of frames.
func (h head) framesBelow(headerAt int, names header) *layout {
	ofFrames := names.has(frameTypeNames...) || names.has(frameNumberNames...)
	if !ofFrames || !names.has(sizeNames...) || findEndpoints(names) != nil {
		return nil
	}
	found := &layout{
		name:      frameSizesName,
		kind:      FrameSizes,
		separator: h.separator,
		firstLine: h.rows[headerAt].line + 1,
		width:     len(names),
		rows:      h.dataRows(headerAt + 1),
		size:      names.find(sizeNames...),
		time:      names.find(timeNames...),
	}
	if len(found.rows) == 0 || len(found.rows[0].fields) != len(names) || !found.fitsFirstRows() {
		return nil
	}
	if column := names.find(frameTypeNames...); column != noColumn && found.rows[0].shape()[column] != shapeType {
		return nil
	}
	return found
}

// recogniseINET recognises the .gdf files of the simulator INET, in which each number is followed by
// its unit: first "24 [frames/second]" and a delay, and then rows such as "15200 [bits] I-Frame".
func recogniseINET(_ *Reader, h head) (*layout, error) {
	rows := h.dataRows(0)
	first := slices.IndexFunc(firstRows(rows, maxTitleRows), func(r row) bool { return sizeUnits[r.inetUnit()] != "" })
	if first < 0 || !rows[first].hasNumber(0) {
		return nil, nil
	}
	found := &layout{
		name:      "INET frame sizes",
		kind:      FrameSizes,
		separator: h.separator,
		firstLine: rows[first].line,
		rows:      rows[first:],
		size:      0,
		unit:      sizeUnits[rows[first].inetUnit()],
		time:      noColumn,
	}
	const slowest, fastest = 1e-9, 1e9 // frames a second
	for _, title := range rows[:first] {
		number, ok := title.number(0)
		rate := number.Float()
		if ok && title.inetUnit() == "frames/second" && rate > slowest && rate < fastest {
			found.framesPerSecond = rate
		}
	}
	return found, nil
}

// inetUnit returns the unit in square brackets that follows a row's value, or "".
func (r row) inetUnit() string {
	at := slices.IndexFunc(r.fields, func(cell string) bool { return strings.HasPrefix(cell, "[") })
	if at <= 0 {
		return ""
	}
	return strings.Trim(strings.ToLower(r.fields[at]), "[]")
}
