package ingest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// The shape of its rows only suggests a table's layout. What stands above them has the last word.

// heedTitles gives a layout the units and the frame rate that the lines above the data state.
// It refuses the layout if one of those lines is a header that does not bear it out.
func (s shapedTable) heedTitles(found *layout) error {
	stated := notesIn(s.titles)
	found.framesPerSecond = cmp.Or(stated.framesPerSecond, found.framesPerSecond)
	time, size := columnName{unit: stated.timeUnit}, columnName{unit: stated.sizeUnit}
	line := found.firstLine
	if s.header != nil {
		line = s.header.line
		names := parseHeader(*s.header)
		if !names.bearsOut(found) {
			return s.unknownHeader(found.asRoles())
		}
		named := names[found.size]
		size.unit = cmp.Or(named.unit, string(named.sizeUnit()), size.unit)
		if found.time != noColumn {
			time.unit = cmp.Or(names[found.time].timeUnit(), time.unit)
		}
	}
	if time.unit != "" && found.time != noColumn {
		if err := found.takeTimeUnit(time); err != nil {
			return atLine(line, err)
		}
	}
	if size.unit != "" {
		found.unit, found.statesUnit = size.sizeUnit(), true
		if found.unit == "" {
			return atLine(line, unknownSizeUnit(size))
		}
	}
	return nil
}

// unknownHeader returns the error for a header that is not understood, with an example of [Options.Columns].
func (s shapedTable) unknownHeader(example string) error {
	return atLine(s.header.line, fmt.Errorf("the header %s is not understood; say what the columns hold "+
		"and in which units, as in --columns %s, or delete the line if it is a title", quoted(s.header.text), example))
}

// bearsOut reports whether the header has its size and its time where a layout has them.
func (h header) bearsOut(l *layout) bool {
	return h.find(sizeNames...) == l.size && h.findTime() == l.time && !h.has(gapNames...)
}

// asRoles writes the layout's columns as a value of [Options.Columns].
func (l *layout) asRoles() string {
	size := fmt.Sprintf("%s=%d", cmp.Or(l.unit, Bytes), l.size+1)
	switch {
	case l.kind == FrameSizes:
		return size
	case len(l.flow) > 0:
		return fmt.Sprintf("time_%s=%d,flow=%d,%s", l.timeUnit, l.time+1, l.flow[0]+1, size)
	}
	return fmt.Sprintf("time_%s=%d,%s", l.timeUnit, l.time+1, size)
}

// findHeaderAbove returns the line that names the columns of the data at an index, or nil if all above are titles.
// The row has no fields if its names cannot be lined up with the columns.
func (h head) findHeaderAbove(data int) *row {
	for i := data - 1; i >= 0; i-- {
		if !h.completesHeader(i) && h.namesColumns(i, data) {
			return new(h.asHeader(i))
		}
	}
	return nil
}

// namesColumns tells a header from a title, for the row with the first index above the data at the second.
func (h head) namesColumns(index, data int) bool {
	title, first := h.rows[index], h.rows[data]
	width := len(first.fields)
	if title.isDamaged(first) && strings.ContainsAny(title.text, "0123456789") {
		return false
	}
	if width == 1 {
		words := title.words()
		return len(words) == 1 && parseColumnName(words[0]).isTiming()
	}
	if len(h.legendAt(index)) == width {
		return true
	}
	explicit := title.splitExplicitly(width)
	if h.separator != table.Blanks && len(title.fields) == width {
		explicit = title.fields
	}
	words := explicit
	if words == nil {
		words = title.words()
	}
	names := parseHeader(row{fields: words})
	switch {
	case explicit == nil && isProse(words):
		return false
	case len(words) != width:
		onlyStatesUnits := slices.Contains(strings.Fields(title.text), "in")
		return names.has(sizeNames...) && (names.findTime() != noColumn || names.countKnown() > 2) && !onlyStatesUnits
	case names.has(sizeNames...) || names.findTime() != noColumn || names.countKnown() >= 2:
		return true
	case title.comment:
		isPhrase := func(name string) bool { return len(row{text: name}.words()) > 1 }
		return explicit != nil && !slices.ContainsFunc(explicit, isPhrase)
	}
	// With no known name, it must stand where a header does, and be split as the data is.
	below := h.dataStart(index)
	adjoins := below == data && h.rows[below-1].line+1 == first.line
	splitAtBlanks := h.separator == table.Blanks && !strings.Contains(first.text, "\t")
	return explicit != nil && below == data || adjoins && splitAtBlanks
}

// looseUnit returns the unit of size that the titles mention anywhere, or "" if they mention none or both.
// It serves only where nothing else tells the unit.
func (s shapedTable) looseUnit() Unit {
	var mentioned Unit
	for _, title := range s.titles {
		for _, match := range unitMention.FindAllStringSubmatch(strings.ToLower(title.text), -1) {
			if isOther := match[1] != "" || match[3] != ""; isOther {
				continue
			}
			unit := sizeUnits[match[2]]
			if mentioned != "" && mentioned != unit {
				return ""
			}
			mentioned = unit
		}
	}
	return mentioned
}

// unitMention matches a unit of size in its second group. The others
// catch what makes it say nothing of the sizes, as in "8 bit", "bit rate" and "bit/s".
var unitMention = regexp.MustCompile(`(?:(\d[ -]?)|^|[^a-z])(bytes?|octets|bits?)(?:[^a-z]+(rate|s|sec|per|depth))?\b`)
