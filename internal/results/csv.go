package results

import (
	"bufio"
	"context"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
)

const (
	formulaStarts = "=+-@\t\r"    // A spreadsheet runs a cell that starts with one of these.
	needQuotes    = ",;|\t\"\r\n" // Some program takes each of these for the end of a cell.
)

// CSVText returns a user's text as a CSV cell that a spreadsheet shows as text, and does not run as a formula.
func CSVText(text string) string {
	bare := strings.TrimLeft(text, "' ")
	if bare != "" && strings.ContainsRune(formulaStarts, rune(bare[0])) {
		text = "'" + text
	}
	if strings.ContainsAny(text, needQuotes) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// WriteCSV writes the named table of a folder as CSV, with a null as an empty cell.
func WriteCSV(ctx context.Context, to io.Writer, dir, name string) error {
	path := filepath.Join(dir, name)
	return withTable(path, func(table *parquet.File) error {
		out := bufio.NewWriter(to) // It keeps its first error for Flush to return.
		_, _ = out.WriteString(csvHeader(table))

		reader := parquet.NewReader(table)
		defer reader.Close()
		rows := make([]parquet.Row, batchRows)
		for ctx.Err() == nil {
			n, err := reader.ReadRows(rows)
			for _, row := range rows[:n] {
				_, _ = out.Write(appendCSVRow(out.AvailableBuffer(), row))
			}
			if err == io.EOF {
				return FileFault(CSVName(name), out.Flush())
			}
			if err != nil {
				return damaged(path, err)
			}
		}
		return ctx.Err()
	})
}

// CSVName returns the name of a table's CSV file.
func CSVName(table string) string { return strings.TrimSuffix(table, ".parquet") + ".csv" }

func csvHeader(table *parquet.File) string {
	var names []string
	for _, field := range table.Schema().Fields() {
		names = append(names, CSVText(field.Name()))
	}
	return strings.Join(names, ",") + "\n"
}

func appendCSVRow(line []byte, row parquet.Row) []byte {
	for i, cell := range row {
		if i > 0 {
			line = append(line, ',')
		}
		if cell.IsNull() {
			continue
		}
		switch cell.Kind() {
		case parquet.Double:
			line = strconv.AppendFloat(line, cell.Double(), 'g', -1, 64)
		case parquet.Int64:
			line = strconv.AppendInt(line, cell.Int64(), 10)
		case parquet.Boolean:
			line = strconv.AppendBool(line, cell.Boolean())
		default:
			line = append(line, CSVText(cell.String())...)
		}
	}
	return append(line, '\n')
}
