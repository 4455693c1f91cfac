package report

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/internal/units"
)

// mostTableRows keeps a page small when a table could have very many rows.
const mostTableRows = 1200

type table struct {
	Heads []string
	Rows  [][]cell
	Prose bool // Its cells are sentences, and the reader cannot sort it.
}

// cell is sorted by its Key if it has one, and otherwise by its Text.
type cell struct {
	Text string
	Key  *float64
}

func textCells(texts ...string) []cell {
	cells := make([]cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// quantity returns the cell of a number, which is empty unless the number is finite.
func quantity(value float64, format func(float64) string) cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return cell{}
	}
	return cell{Text: format(value), Key: &value}
}

func count(n int64) cell { return cell{Text: units.Digits(n), Key: new(float64(n))} }

// Numeric reports whether a column holds numbers, which page.html aligns to the right.
func (t *table) Numeric(column int) bool {
	return slices.ContainsFunc(t.Rows, func(row []cell) bool { return row[column].Key != nil })
}

// withoutEmptyColumns drops the columns that have nothing in them, and returns the table.
func (t *table) withoutEmptyColumns() *table {
	for column := range slices.Backward(t.Heads) {
		if slices.ContainsFunc(t.Rows, func(row []cell) bool { return row[column].Text != "" }) {
			continue
		}
		t.Heads = slices.Delete(t.Heads, column, column+1)
		for i := range t.Rows {
			t.Rows[i] = slices.Delete(t.Rows[i], column, column+1)
		}
	}
	return t
}
