package ingest

import (
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// ignoringEmptyColumns returns a recogniser that also tries a table without its empty columns.
// A spreadsheet makes those of TU Berlin's files, which have two tabs between their columns.
func ignoringEmptyColumns(recognise recogniser) recogniser {
	return func(r *Reader, h head) (*layout, error) {
		if found, err := recognise(r, h); found != nil || err != nil {
			return found, err
		}
		filled := h.filledColumns()
		if filled == nil {
			return nil, nil
		}
		found, err := recognise(r, h.withOnly(filled))
		if found == nil {
			return nil, err
		}
		found.size = filled[found.size]
		if found.time != noColumn {
			found.time = filled[found.time]
		}
		if found.width > 0 {
			found.width = filled[len(filled)-1] + 1
		}
		found.rows = slices.DeleteFunc(h.dataRows(0), func(r row) bool { return r.line < found.firstLine })
		return found, nil
	}
}

// filledColumns returns the columns that some row of data fills, or nil if that is all of them.
func (h head) filledColumns() (columns []int) {
	// Tabs are also read as blanks, of which a run is one, unless the empty cells are quoted.
	quotesEmpty := func(r row) bool { return strings.Contains(r.text, `""`) }
	if h.separator == table.Blanks || h.separator == '\t' && !slices.ContainsFunc(h.topRows(), quotesEmpty) {
		return nil
	}
	var filled []bool
	for _, r := range firstRows(h.rows, 2*maxTitleRows) {
		if !r.isData() {
			continue
		}
		filled = append(filled, make([]bool, max(len(r.fields)-len(filled), 0))...)
		for i, cell := range r.fields {
			filled[i] = filled[i] || cell != ""
		}
	}
	if !slices.Contains(filled, false) {
		return nil
	}
	for i := range filled {
		if filled[i] {
			columns = append(columns, i)
		}
	}
	return columns
}

// isData reports whether the row has numbers, and no words but the types of frames.
func (r row) isData() bool {
	shape := row{fields: r.filledCells()}.shape()
	return !r.comment && strings.ContainsRune(shape, shapeNumber) && !strings.ContainsRune(shape, shapeWord)
}

func (r row) filledCells() []string {
	return slices.DeleteFunc(slices.Clone(r.fields), func(cell string) bool { return cell == "" })
}

// withOnly returns the head with only the given columns of its data.
// A header that is too short to stand above those just loses its empty cells.
func (h head) withOnly(columns []int) head {
	narrow := head{separator: h.separator, rows: slices.Clone(h.rows)}
	for i, r := range h.rows {
		narrow.rows[i].fields = r.filledCells()
		if r.isData() || len(r.fields) > columns[len(columns)-1] {
			narrow.rows[i].fields = make([]string, len(columns))
			for j, column := range columns {
				narrow.rows[i].fields[j] = r.cell(column)
			}
		}
	}
	return narrow
}
