package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
)

// SampleOptions tell what a file of numbers does not.
type SampleOptions struct {
	Column   string // a name from the header, or a number from 1; "" if there is only one
	Encoding string // as in [Options]
}

// ReadSamples returns one column of a text file, in its order, and what was assumed. Its errors are of type [*Error].
func ReadSamples(name string, content io.Reader, options SampleOptions) (values []float64, assumptions []string, err error) {
	r := &Reader{file: name}
	var sum float64
	err = r.eachSampleRow(content, options.Encoding, func(heads []head) (*layout, error) { return r.findSamples(heads, options.Column) }, func(rows *rowReader) error {
		value, err := rows.value(rows.layout.size)
		if len(values) > 1 && len(rows.Fields) > 1 && math.Abs(value-sum) <= 1e-3*math.Abs(sum) && slices.ContainsFunc(rows.Fields, totalLabel.Match) {
			return errors.New("this row is the total of those above; delete it")
		}
		values, sum = append(values, value), sum+value
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return values, r.assumptions, nil
}

var totalLabel = regexp.MustCompile(`(?i)^\s*(grand )?(total|sum)\b`)

func (r *Reader) eachSampleRow(content io.Reader, encoding string, find func([]head) (*layout, error), visit func(*rowReader) error) error {
	rows, err := openSamples(window.New(content), encoding, find)
	if at := (*lineError)(nil); errors.As(err, &at) {
		return &Error{File: r.file, Place: lineNumbers(at.line), Err: at.error}
	} else if err != nil {
		return r.fault(err)
	}
	for {
		if err = rows.nextRow(); err == io.EOF {
			return nil
		} else if err == nil {
			err = visit(rows)
		}
		if err != nil {
			return &Error{File: r.file, Place: rows.place(), Err: err}
		}
	}
}

// decimalComma is a number whose comma can be nothing else: what follows it would be no column of its own, nor thousands.
var decimalComma = regexp.MustCompile(`^-?\d+,0(\d|\d{3,})$|^-?\d+,\d+[eE]`)

func openSamples(raw *window.Window, encoding string, find func([]head) (*layout, error)) (*rowReader, error) {
	in, _, err := decompressed(raw)
	if err != nil {
		return nil, err
	}
	in, text, err := textHead(in, encoding)
	if err != nil {
		return nil, err
	}
	found, err := find(splitHead(text))
	if err != nil {
		return nil, err
	}
	rows := &rowReader{Scanner: table.NewScanner(in, found.separator), layout: found, placer: lineNumbers}
	found.time = found.size
	rows.learnMark()
	return rows, nil
}

func findColumn(heads []head, column string) (*layout, header) {
	roles := map[string]role{"size": {columnName{name: "size"}, []string{column}}}
	for _, h := range heads {
		for i := range h.titleRows() {
			if found, above := h.tryRoles(roles, i); found != nil {
				return found, above
			}
		}
	}
	return nil, nil
}

func (r *Reader) findSamples(heads []head, column string) (*layout, error) {
	if column != "" {
		if found, _ := findColumn(heads, column); found != nil {
			return found, nil
		}
		return nil, fmt.Errorf("no column %s holds numbers; give a name from the header, or a number from 1", quoted(column))
	}
	blanks := heads[len(heads)-1]
	s, ok := blanks.findShape(func(shape string) bool { return shape == "N" })
	if !ok && len(blanks.dataRows(0)) == 0 {
		return nil, errors.New("the file has no data; check that the export worked")
	} else if !ok {
		first := blanks.dataRows(0)[0]
		return nil, atLine(first.line, fmt.Errorf("%s starts no single column of numbers; choose one with --column", quoted(first.text)))
	}
	hasComma := func(r row) bool { return strings.Contains(r.text, ",") }
	named := len(s.titles) > 0 && !hasComma(s.titles[len(s.titles)-1]) && !s.titles[len(s.titles)-1].comment
	if at := slices.IndexFunc(s.rows, hasComma); at >= 0 && !named && !slices.ContainsFunc(s.rows, func(r row) bool { return decimalComma.MatchString(r.cell(0)) }) {
		return nil, atLine(s.rows[at].line, fmt.Errorf("%s could be one number or two columns; choose one with --column, or use decimal points", quoted(s.rows[at].text)))
	}
	return s.layout(r, table.Blanks), nil
}

func (r *rowReader) value(column int) (float64, error) {
	number, err := r.number(column, "value")
	text := r.cell(column)
	if err == nil {
		err = r.checkMark(number, "value", text)
	}
	if err != nil {
		return 0, err
	}
	if number.Mark == ',' {
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return 0, fmt.Errorf("the value %s is too large; correct or delete the line", quoted(text))
	}
	return value, nil
}
