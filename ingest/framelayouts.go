package ingest

import (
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
		found.size, found.unit = known.size, known.unit
		found.time, found.timeUnit = known.time, known.timeUnit
		found.sendTimes = known.sendTimes
		if known.unit == "" {
			found.unit = s.looseUnit()
		}
		if known.ragged {
			found.width = 0
		}
		if err := s.heedTitles(found); err != nil {
			return nil, err
		}
		if misfit := found.misfit(); misfit != "" {
			return nil, atLine(found.firstLine, fmt.Errorf("the rows look like %s, but %s; "+
				"say which column holds the sizes, as in --columns bytes=%d, and give --fps",
				known.name, misfit, len(s.shape)))
		}
		return found, nil
	}
	return nil, nil
}

// misfit says how the values in the head speak against a published layout, or returns "".
func (l *layout) misfit() string {
	if !l.sendTimes {
		if evenlySpaced(l.sortedSeconds()) || runForward(l.listedSeconds()) {
			return ""
		}
		return fmt.Sprintf("column %d holds no times of frames", l.time+1)
	}
	// In EvalVid's files, the number of packets follows the size, and rises with it.
	counts := func(r row) bool {
		size, _ := r.number(l.size)
		packets, _ := r.number(l.size + 1)
		const smallestMTU = 48
		return packets.IsWhole() && packets.Float() <= size.Float()/smallestMTU+2
	}
	if !atLeastHalf(l.rows, counts) {
		return fmt.Sprintf("column %d holds no numbers of packets", l.size+2)
	}
	if l.timesOftenFall() {
		return fmt.Sprintf("column %d holds no times of frames", l.time+1)
	}
	return ""
}

// countsFrames reports whether the first row is an I frame, and the first column goes up in steps of 1.
func (s shapedTable) countsFrames() bool {
	numbers := numbersIn(s.rows, 0)
	slices.Sort(numbers)
	return strings.HasPrefix(s.rows[0].cell(1), "I") && len(numbers) > 1 && medianGap(numbers) == 1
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
		name:       "INET frame sizes",
		kind:       FrameSizes,
		separator:  h.separator,
		firstLine:  rows[first].line,
		rows:       rows[first:],
		size:       0,
		unit:       sizeUnits[rows[first].inetUnit()],
		statesUnit: true,
		time:       noColumn,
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
