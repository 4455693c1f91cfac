// Package table reads rows and numbers from text, however it was saved.
//
// [UTF8] undoes the file's encoding, a [Scanner] splits the text into rows of fields, and
// [ParseNumber] and [Dates] read a field. What the columns mean is left to package ingest.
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

// Scanner splits text into rows of fields. It skips empty rows.
type Scanner struct {
	// Fields holds the latest row's fields, without their quotes and surrounding blanks. Empty
	// fields at the end of the row are left out. Fields and Text are valid until the next row is read.
	Fields [][]byte
	Text   []byte // the row as it stands in the file
	Line   int    // where it starts, from 1
	Cells  int    // how many fields it has with the empty ones at its end
	Rest   []byte // what MaxFields has dropped, after its first separator
	// MaxFields, unless 0, drops the rest of a line after that many fields. It is for
	// free text in the last column, whose quotation marks need not pair up.
	MaxFields int

	in        *window.Window
	separator byte
	nextLine  int
	unquoted  []byte // the text of the row's quoted fields; the others point into the input
}

// NewScanner returns a scanner of UTF-8 text.
func NewScanner(in *window.Window, separator byte) *Scanner {
	return &Scanner{in: in, separator: separator, nextLine: 1}
}

// Next reads a row, or returns [io.EOF].
func (s *Scanner) Next() error {
	for {
		s.Line = s.nextLine
		if err := s.readRow(); err != nil {
			return err
		}
		s.Cells = len(s.Fields)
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

// spreadsheetError matches a row whose first cell is an error such as #DIV/0!, #N/A or ####.
// Such a row is damaged data, and must not be skipped as a comment.
var spreadsheetError = regexp.MustCompile(`^#(([\p{Lu}/0¡¿]+[!?]|N/[AD]|NV)([,;|\t]|$)|##+[,;|\t])`)

// isComment reports whether a row starts with #, %, // or Markdown's code fence.
func isComment(text []byte) bool {
	text = trim(text)
	if len(text) == 0 || isDigit(text[0]) { // the usual row of data
		return false
	}
	if text[0] == '#' {
		return !spreadsheetError.Match(text)
	}
	return text[0] == '%' || bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```"))
}

// readRow reads the next row, which may be empty. If the buffer ends inside it, readRow asks for more and starts again.
func (s *Scanner) readRow() error {
	want := 1
	for {
		data := s.in.Peek(want)
		atEnd := len(data) < want // of the input
		if atEnd && s.in.Err() != nil {
			return s.in.Err()
		}
		if len(data) == 0 {
			return io.EOF
		}
		end, closed := s.split(data)
		switch {
		case end > MaxLine && closed:
			return fmt.Errorf("the line is longer than the limit of %d bytes; check that this is a trace", MaxLine)
		case !closed && (atEnd || end > MaxLine):
			return errors.New("a quotation mark is never closed; close or remove it")
		case end+1 >= len(data) && !atEnd: // The row may go on, or its CR may be half of a CRLF.
			want = len(data) + 1 + len(data)/2
			continue
		}
		s.Text = data[:end]
		s.nextLine++
		if len(s.unquoted) > 0 { // A quoted field may span lines.
			s.nextLine += bytes.Count(s.Text, []byte("\n"))
		}
		if end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n' {
			end++
		}
		s.in.Skip(min(end+1, len(data)))
		return nil
	}
}

// split fills in the fields of the row that starts data. It returns where the row ends,
// and whether all its quotation marks are closed.
func (s *Scanner) split(data []byte) (end int, closed bool) {
	s.Fields = s.Fields[:0]
	s.unquoted = s.unquoted[:0]
	s.Rest = nil
	separator, other := s.separator, s.separator // Either ends a field.
	if separator == Blanks {
		other = '\t'
	}
	for at := 0; ; at++ { // Each round reads one field, and then steps over its separator.
		for at < len(data) && (data[at] == ' ' || data[at] == '\t' && separator != '\t') {
			at++
		}
		quotedFrom := -1 // where the field starts in s.unquoted, if it is quoted
		if at < len(data) && data[at] == '"' && !isComment(data[:at]) {
			quotedFrom = len(s.unquoted)
			if at, closed = s.unquote(data, at+1); !closed {
				return len(data), false
			}
		}
		start := at
		for at < len(data) && data[at] != separator && data[at] != other && data[at] != '\n' && data[at] != '\r' {
			at++
		}
		field := data[start:at]
		if quotedFrom >= 0 { // Text after the closing mark belongs to the field too.
			s.unquoted = append(s.unquoted, field...)
			field = s.unquoted[quotedFrom:]
		}
		s.Fields = append(s.Fields, trim(field))
		if len(s.Fields) == s.MaxFields {
			rest := at + 1
			for at < len(data) && data[at] != '\n' && data[at] != '\r' {
				at++
			}
			s.Rest = data[min(rest, at):at]
		}
		if at == len(data) || data[at] == '\n' || data[at] == '\r' {
			return at, true
		}
	}
}

// unquote appends a quoted field's text to s.unquoted, and returns the position after its closing mark.
// Two quotation marks in a row stand for one (RFC 4180).
func (s *Scanner) unquote(data []byte, at int) (after int, closed bool) {
	for {
		length := bytes.IndexByte(data[at:], '"')
		if length < 0 {
			return 0, false
		}
		s.unquoted = append(s.unquoted, data[at:at+length]...)
		at += length + 1
		if at == len(data) || data[at] != '"' {
			return at, true
		}
		s.unquoted = append(s.unquoted, '"')
		at++
	}
}

// padding is what may surround a field: blanks and line ends, NUL, the end-of-file mark
// of DOS, the no-break space, the ideographic space, and a stray byte-order mark.
const padding = " \t\r\n\x00\x1a\u00a0\u3000\ufeff"

// trim removes the padding from a field.
func trim(field []byte) []byte {
	// Nearly every field starts and ends with visible ASCII, '!' to '~', and needs no search.
	if n := len(field); n == 0 || field[0]-'!' <= '~'-'!' && field[n-1]-'!' <= '~'-'!' {
		return field
	}
	return bytes.Trim(field, padding)
}
