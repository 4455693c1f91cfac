package ingest

import (
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// summaryLabel matches what people write beside a formula below a table.
var summaryLabel = regexp.MustCompile(
	`(?i)^(grand |sub)?(totals?|totale|sum|summe|suma|somme|gesamt|average|avg|mean|median|max|min|count)\b`)

// totalCheck keeps a spreadsheet's total, or another summary, from being taken for a row of traffic.
type totalCheck struct {
	reader *Reader
	rows   int64
	sum    float64 // of their sizes
	// sumLine is the line of the latest row if its size is the sum of those before, and otherwise 0.
	sumLine int
}

// nextRow is [rowReader.nextRow] with that check.
func (c *totalCheck) nextRow(rows *rowReader) error {
	const fewestRows = 4 // Among fewer, the last may well be the sum by chance.
	err := rows.nextRow()
	if err == io.EOF && c.sumLine > 0 && c.rows >= fewestRows {
		c.reader.warn("the size in %s, the last, is the sum of all before it; if it is a total, delete it",
			rows.nameLine(c.sumLine))
	}
	if err != nil {
		return err
	}
	number, ok := table.ParseNumber(rows.cell(rows.layout.size))
	if !ok {
		return nil // The reader of the size reports this.
	}
	size := number.Float()
	isSum := c.rows >= 2 && size > 0 && size == c.sum
	if isSum && slices.ContainsFunc(rows.Fields, summaryLabel.Match) || rows.hasLabelForNumber() {
		return fmt.Errorf("%s sums up the rows above, and is no traffic; delete the line", quoted(rows.Text))
	}
	c.rows++
	c.sum += size
	c.sumLine = 0
	if isSum {
		c.sumLine = rows.Line
	}
	return nil
}

// hasLabelForNumber reports whether the row starts with a summary's label, where the first row has a number.
func (r *rowReader) hasLabelForNumber() bool {
	first := r.cell(0)
	if len(first) == 0 || first[0] <= '9' || len(r.layout.rows) == 0 {
		return false
	}
	return r.layout.rows[0].hasNumber(0) && !slices.Contains(r.layout.flow, 0) && summaryLabel.Match(first)
}
