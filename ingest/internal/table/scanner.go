// Package table reads rows and numbers from text, however it was saved.
//
// encoding/csv is not enough here: it knows neither columns aligned with
// blanks nor old Mac line ends, has no limit on a line, and allocates for each row.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/fairtail/fairtail/ingest/internal/window"
)

// MaxLine is the most bytes in a row.
const MaxLine = 1 << 20

// Blanks as a separator means any run of spaces and tabs.
const Blanks = ' '

// Scanner splits text into rows of fields. It passes over rows with nothing in them.
type Scanner struct {
	// Fields are the latest row's, without quotes, surrounding blanks and empty
	// ones at the end. They and Text are valid until the next row is read.
	Fields [][]byte
	Text   []byte // the row as it stands in the file
	Line   int    // where it starts, from 1
	// MaxFields, unless 0, drops the rest of a line after that many fields. It is for
	// free text in the last column, whose quotation marks need not pair up.
	MaxFields int

	in        *window.Window
	separator byte
	nextLine  int
	unquoted  []byte
}

// NewScanner returns a scanner of UTF-8 text.
func NewScanner(in *window.Window, separator byte) *Scanner {
	return &Scanner{in: in, separator: separator, nextLine: 1}
}

// Next reads a row, or returns [io.EOF].
func (s *Scanner) Next() error {
	for {
		s.Line = s.nextLine
		if err := s.row(); err != nil {
			return err
		}
		for len(s.Fields) > 0 && len(s.Fields[len(s.Fields)-1]) == 0 {
			s.Fields = s.Fields[:len(s.Fields)-1]
		}
		if len(s.Fields) > 0 {
			return nil
		}
	}
}

// IsComment reports whether the latest row starts as comments do.
func (s *Scanner) IsComment() bool { return isComment(s.Text) }

// spreadsheetError is a cell such as #DIV/0!, #N/A or ####, with more cells after it or none.
var spreadsheetError = regexp.MustCompile(`^#(([\p{Lu}/0¡¿]+[!?]|N/[AD]|NV)([,;|\t]|$)|##+[,;|\t])`)

func isComment(text []byte) bool {
	text = trim(text)
	if len(text) == 0 || text[0] >= '0' && text[0] <= '9' {
		return false
	}
	return text[0] == '#' && !spreadsheetError.Match(text) || text[0] == '%' || bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```"))
}

func (s *Scanner) row() error {
	for want := 1; ; {
		data := s.in.Peek(want)
		final := len(data) < want
		if final && s.in.Err() != nil {
			return s.in.Err()
		}
		if len(data) == 0 {
			return io.EOF
		}
		end, closed := s.split(data)
		switch {
		case end > MaxLine && closed:
			return fmt.Errorf("the line is longer than the limit of %d bytes; check that this is a trace", MaxLine)
		case !closed && (final || end > MaxLine):
			return errors.New("a quotation mark is never closed; close or remove it")
		case end+1 >= len(data) && !final: // the row may go on, or its CR be half of a CRLF
			want = len(data) + 1 + len(data)/2
			continue
		}
		s.Text = data[:end]
		s.nextLine++
		if len(s.unquoted) > 0 {
			s.nextLine += bytes.Count(s.Text, []byte("\n"))
		}
		if end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n' {
			end++
		}
		s.in.Skip(min(end+1, len(data)))
		return nil
	}
}

// split fills in the fields of the row that starts data, and returns where the row ends.
func (s *Scanner) split(data []byte) (end int, closed bool) {
	s.Fields, s.unquoted = s.Fields[:0], s.unquoted[:0]
	separator, also := s.separator, s.separator
	if separator == Blanks {
		also = '\t'
	}
	for at := 0; ; at++ {
		for at < len(data) && (data[at] == ' ' || data[at] == '\t' && separator != '\t') {
			at++
		}
		start, quoted := at, -1
		if at < len(data) && data[at] == '"' && !isComment(data[:at]) {
			quoted = len(s.unquoted)
			if at, closed = s.unquote(data, at+1); !closed {
				return len(data), false
			}
			start = at
		}
		for at < len(data) && data[at] != separator && data[at] != also && data[at] != '\n' && data[at] != '\r' {
			at++
		}
		field := data[start:at]
		if quoted >= 0 {
			s.unquoted = append(s.unquoted, field...)
			field = s.unquoted[quoted:]
		}
		if s.Fields = append(s.Fields, trim(field)); len(s.Fields) == s.MaxFields {
			for at < len(data) && data[at] != '\n' && data[at] != '\r' {
				at++
			}
		}
		if at == len(data) || data[at] == '\n' || data[at] == '\r' {
			return at, true
		}
	}
}

// unquote copies out a quoted field's text, and returns the position after its closing mark.
func (s *Scanner) unquote(data []byte, at int) (int, bool) {
	for {
		length := bytes.IndexByte(data[at:], '"')
		if length < 0 {
			return 0, false
		}
		s.unquoted = append(s.unquoted, data[at:at+length]...)
		if at += length + 1; at == len(data) || data[at] != '"' {
			return at, true
		}
		s.unquoted = append(s.unquoted, '"')
		at++
	}
}

// trim removes blanks of any script, and the padding and end marks that some exports leave.
func trim(field []byte) []byte {
	if n := len(field); n == 0 || field[0]-'!' < '~'-' ' && field[n-1]-'!' < '~'-' ' {
		return field
	}
	return bytes.Trim(field, " \t\r\n\x00\x1a\u00a0\u3000\ufeff")
}
