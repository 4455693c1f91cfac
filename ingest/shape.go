package ingest

import (
	"fmt"
	"slices"
	"strings"
)

// Tables without a header are known by the shape of their rows: a letter for each cell.
const (
	shapeNumber = 'N'
	shapeType   = 'T' // a frame's type
	shapeWord   = 'W'
)

var frameTypes = []string{"I", "P", "B", "PB", "IDR", "H", "S", "D", "SI", "SP", "BI", "?"}

func (r row) shape() string {
	shape := make([]byte, len(r.fields))
	for i, field := range r.fields {
		if _, ok := r.number(i); ok {
			shape[i] = shapeNumber
		} else if slices.Contains(frameTypes, strings.ToUpper(field)) {
			shape[i] = shapeType
		} else {
			shape[i] = shapeWord
		}
	}
	return string(shape)
}

// shaped is a table found by the shape of its rows.
type shaped struct {
	shape  string
	titles []row // all that stands above the data
	rows   []row
}

// findShape looks for the first row of an accepted shape that most of the rows below it share.
func (h head) findShape(accept func(shape string) bool) (shaped, bool) {
	for i, first := range h.titleRows() {
		shape := first.shape()
		if first.comment || !accept(shape) {
			continue
		}
		rows := h.dataRows(i)
		tried, alike := rows[:min(len(rows), 2*maxTitleRows)], 0
		for _, r := range tried {
			if r.shape() == shape {
				alike++
			}
		}
		if 2*alike >= len(tried) && !h.holdsDataAbove(i) {
			return shaped{shape: shape, titles: h.rows[:i], rows: rows}, true
		}
	}
	return shaped{}, false
}

// holdsDataAbove reports whether a row above the given one starts with a number and has other columns.
func (h head) holdsDataAbove(first int) bool {
	return slices.ContainsFunc(h.rows[:first], func(r row) bool {
		shape := r.shape()
		return len(shape) != len(h.rows[first].fields) && !strings.ContainsRune(shape, shapeWord)
	})
}

// layout starts a layout for the table. A row above it that looks like damaged
// data is made its first, to be reported and not skipped as a title.
func (s shaped) layout(r *Reader, separator byte) *layout {
	found := &layout{separator: separator, firstLine: s.rows[0].line, width: len(s.shape), time: -1, rows: s.rows}
	var skipped []string
	for _, title := range s.titles {
		if title.comment || strings.Trim(title.text, "-= \t") == "" {
			continue
		}
		if first := title.fields[0]; len(title.fields) == len(s.shape) && looksLikeValue(first) {
			found.firstLine = title.line
			break
		}
		skipped = append(skipped, quoted(strings.Join(title.fields, " ")))
	}
	if len(skipped) > 1 {
		skipped[0] += fmt.Sprintf(" and %d more lines", len(skipped)-1)
	}
	if len(skipped) > 0 {
		r.assume("%s above the data is a title", skipped[0])
	}
	return found
}

func looksLikeValue(cell string) bool {
	missing := []string{"", "nan", "inf", "infinity", "n/a", "na", "null"}
	return slices.Contains(missing, strings.ToLower(cell)) || strings.ContainsAny(cell[:1], "0123456789+-.")
}

// statedUnit returns the unit of size that the titles name, if they name just one.
func (s shaped) statedUnit() (unit Unit) {
	for _, title := range s.titles {
		isSeparator := func(c rune) bool { return c < 'a' || c > 'z' }
		words := strings.FieldsFunc(strings.ToLower(title.text), isSeparator)
		for i, word := range words {
			// "bit rate" and "bit/s" tell nothing of the sizes.
			if i+1 < len(words) && slices.Contains([]string{"rate", "s", "sec", "per", "depth"}, words[i+1]) {
				continue
			}
			if named := sizeUnits[word]; named != "" && unit != "" && named != unit {
				return ""
			} else if named != "" {
				unit = named
			}
		}
	}
	return unit
}

// recogniseBareRows knows a column of frame sizes, and time,flow,bytes without its header.
func recogniseBareRows(r *Reader, h head) (*layout, error) {
	s, ok := h.findShape(func(shape string) bool { return shape == "N" || shape == "NWN" || shape == "NTN" })
	if !ok {
		return nil, nil
	}
	found := s.layout(r, h.separator)
	if s.shape == "N" {
		found.name, found.kind, found.unit = "frame sizes", FrameSizes, s.statedUnit()
		return found, nil
	}
	found.name, found.kind, found.unit = "packet list", PacketList, Bytes
	found.time, found.timePower, found.flow, found.size = 0, seconds, []int{1}, 2
	r.assume("the columns are time in seconds, flow and bytes")
	return found, nil
}
