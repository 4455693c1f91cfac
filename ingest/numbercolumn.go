package ingest

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// numberColumn reads the numbers in a column of a [numberTable], as a spreadsheet of any country writes them.
//
// The trouble is 1,234 and 1.234, whose mark may be decimal or may group thousands. Other numbers settle that:
// 0,5 and 1,25 show a decimal comma, and 1,234,567 and 1,234.5 show that the comma groups.
type numberColumn struct {
	index int
	what  string // its name in errors
	mark  byte   // the decimal mark, or 0 until a number has shown it
	// likelyMarks may be taken as decimal until then.
	likelyMarks string

	doubtful     string // the first number that was read so
	doubtfulLine int
	padded       bool // One of those ends in 0.
	unmarked     bool // Some number other than 0 has no mark at all.
}

// numbers returns a reader of a column. The decimal mark is learnt from its own head, or else from those of the others.
func (t *numberTable) numbers(index int, what string, others ...int) *numberColumn {
	c := &numberColumn{index: index, what: what, likelyMarks: "."}
	if t.separator == ';' { // Semicolons between the columns are a sign of decimal commas.
		c.likelyMarks = ".,"
	}
	for _, column := range append([]int{index}, others...) {
		for _, r := range t.rows {
			if c.mark = decimalMarkOf(r.cell(column)); c.mark != 0 {
				return c
			}
		}
	}
	return c
}

// thousandsPatterns match a number with thousands separators, by its decimal mark.
var thousandsPatterns = map[byte]*regexp.Regexp{
	'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([,'’\p{Zs}]\d{3})+(\.\d+)?$`),
	',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.'’\p{Zs}]\d{3})+(,\d+)?$`),
}

// isNumberCell reports whether a cell is a number, with or without thousands separators.
func isNumberCell(cell string) bool {
	_, plain := table.ParseNumber([]byte(cell))
	return plain || thousandsPatterns['.'].MatchString(cell) || thousandsPatterns[','].MatchString(cell)
}

// decimalMarkOf returns the decimal mark that a cell shows beyond doubt, or 0.
func decimalMarkOf(cell string) byte {
	if number, plain := table.ParseNumber([]byte(cell)); plain {
		if number.Groupable {
			return 0
		}
		return number.Mark
	}
	switch point, comma := thousandsPatterns['.'].MatchString(cell), thousandsPatterns[','].MatchString(cell); {
	case point == comma:
		return 0
	case point:
		return '.'
	}
	return ','
}

// plain returns a row's number without thousands separators, both as text and taken apart.
func (c *numberColumn) plain(r numberRow, line int) ([]byte, table.Number, error) {
	text := r.cell(c.index)
	number, ok := table.ParseNumber(text)
	switch {
	case len(text) == 0:
		return nil, number, fmt.Errorf("the %s in column %d is missing; fill it in or delete the line",
			c.what, c.index+1)
	case ok && number.Mark == 0:
		c.unmarked = c.unmarked || string(text) != "0"
	case ok && number.Mark == c.mark:
	case !ok || c.mark != 0:
		return c.ungrouped(text)
	case !number.Groupable:
		return text, number, c.learnMark(number.Mark)
	case strings.IndexByte(c.likelyMarks, number.Mark) < 0:
		return nil, number, c.doubtOf(string(text))
	default:
		c.likelyMarks = string(number.Mark)
		c.padded = c.padded || text[len(text)-1] == '0'
		if c.doubtful == "" {
			c.doubtful, c.doubtfulLine = string(text), line
		}
	}
	return text, number, nil
}

// learnMark takes a decimal mark that shows only after the head. Numbers before it may have been read by the other.
func (c *numberColumn) learnMark(mark byte) error {
	if c.doubtful != "" && strings.IndexByte(c.doubtful, mark) < 0 {
		return atLine(c.doubtfulLine, c.doubtOf(c.doubtful))
	}
	c.mark = mark
	return nil
}

// ungrouped is plain for a cell that is a number only if it has thousands separators.
func (c *numberColumn) ungrouped(text []byte) ([]byte, table.Number, error) {
	if shown := decimalMarkOf(string(text)); c.mark == 0 && shown != 0 {
		if err := c.learnMark(shown); err != nil {
			return nil, table.Number{}, err
		}
	}
	mark := c.mark
	if mark == 0 { // Then the cell has none, and either pattern will do.
		mark = '.'
	}
	switch {
	case thousandsPatterns[mark].Match(text):
		digits := bytes.Map(func(r rune) rune {
			if r == rune(mark) || r == '-' || '0' <= r && r <= '9' {
				return r
			}
			return -1
		}, text)
		number, _ := table.ParseNumber(digits)
		return digits, number, nil
	case isNumberCell(string(text)):
		return nil, table.Number{}, fmt.Errorf("the %s %s does not fit the decimal mark %q of other lines; "+
			"use one mark, and no thousands separators", c.what, quoted(text), mark)
	}
	return nil, table.Number{}, fmt.Errorf("the %s %s is not a number; "+
		"write plain digits without a unit, or delete the line", c.what, quoted(text))
}

func (c *numberColumn) doubtOf(text string) error {
	return fmt.Errorf("the %s %s could have a decimal mark or a thousands separator; "+
		"save it with a decimal point, and no separators", c.what, quoted(text))
}

// float returns a row's number as the nearest float64.
func (c *numberColumn) float(r numberRow, line int) (float64, error) {
	text, number, err := c.plain(r, line)
	if err != nil {
		return 0, err
	}
	if number.Mark == ',' {
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return 0, fmt.Errorf("the %s %s is too large; correct or delete the line", c.what, quoted(text))
	}
	return value, nil
}

// remainingDoubt is called after the last row. It returns a number such as 1.234 if that
// was read as a decimal, although it stands among whole numbers and no other has shown the mark.
//
// It returns an error for 1.500 beside 987. A format that pads the one with zeros would have padded the other too.
func (c *numberColumn) remainingDoubt() (string, error) {
	switch {
	case c.mark != 0 || !c.unmarked:
		return "", nil
	case c.padded:
		return "", atLine(c.doubtfulLine, c.doubtOf(c.doubtful))
	}
	return c.doubtful, nil
}
