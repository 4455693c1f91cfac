package ingest

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// summaryLabel matches what people write beside a formula below a table.
var summaryLabel = regexp.MustCompile(
	`(?i)^(grand |sub)?(totals?|totale|sum|summe|suma|somme|gesamt|average|avg|mean|median|max|min|count)\b`)

// totals keeps a spreadsheet's total, or another summary, from being taken for a row of traffic.
type totals struct {
	rows int64
	sum  float64 // of their sizes
	// sumLine is the line of the latest row if its size is the sum of those before, and otherwise 0.
	sumLine int
}

// add takes the size of the scanner's row. It refuses the row if that is the sum so far, and has such a label.
func (t *totals) add(row *table.Scanner, size float64) error {
	t.sumLine = 0
	if t.rows >= 2 && size > 0 && size == t.sum {
		if slices.ContainsFunc(row.Fields, summaryLabel.Match) {
			return summaryError(row)
		}
		t.sumLine = row.Line
	}
	t.rows++
	t.sum += size
	return nil
}

func summaryError(row *table.Scanner) error {
	return fmt.Errorf("%s sums up the rows above, and is no traffic; delete the line", quoted(row.Text))
}

// warnOfLastRow warns if the last row looks like a total without a label.
func (r *rowReader) warnOfLastRow() {
	const fewestRows = 4 // Among fewer, the last may well be the sum by chance.
	if r.totals.sumLine > 0 && r.totals.rows >= fewestRows {
		r.reader.warn("the size in %s, the last, is the sum of all before it; if it is a total, delete it",
			r.nameLine(r.totals.sumLine))
	}
}

// hasLabelForNumber reports whether the row starts with a summary's label, where the first row has a number.
func (r *rowReader) hasLabelForNumber() bool {
	first := r.cell(0)
	if len(first) == 0 || first[0] <= '9' || len(r.layout.rows) == 0 {
		return false
	}
	return r.layout.rows[0].hasNumber(0) && !slices.Contains(r.layout.flow, 0) && summaryLabel.Match(first)
}
