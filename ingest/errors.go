package ingest

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/capture"
)

// Error is a fault in a file.
type Error struct {
	File  string
	Place string // such as "line 7" or "packet 12"; "" for the file as a whole
	Err   error  // the cause and the remedy
}

func (e *Error) Error() string {
	if e.Place == "" {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s, %s: %v", e.File, e.Place, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// fault returns err as an [*Error] in the current file. Unless err has a place, it gets the source's.
func (r *Reader) fault(err error) error {
	if placed, ok := errors.AsType[*Error](err); ok {
		placed.File = r.file
		return placed
	}
	fault := &Error{File: r.file, Err: err}
	if r.source != nil {
		fault.Place = r.source.place()
	}
	return fault
}

// lineError is a fault that is found while a table is recognised, when there is no source yet to tell its place.
type lineError struct {
	error
	line int
}

func atLine(line int, err error) error { return &lineError{error: err, line: line} }

// placeLine turns a lineError into an [*Error], and leaves any other error as it is.
func placeLine(err error, name lineNamer) error {
	if at, ok := errors.AsType[*lineError](err); ok {
		return &Error{Place: name(at.line), Err: at.error}
	}
	return err
}

// lineNamer names a line of text as the user knows it. In a Parquet file, for example, it is a row.
type lineNamer func(line int) string

func lineNumber(line int) string { return fmt.Sprintf("line %d", line) }

// cutOff returns the error for a file that ends inside a packet, or io.EOF if that is allowed.
func (r *Reader) cutOff(wholePackets int64) error {
	whole := counted(wholePackets, "whole packet")
	if !r.options.AllowCut {
		return fmt.Errorf("%w after %s; --allow-cut uses those (in a scenario: allow_cut)", capture.ErrCut, whole)
	}
	r.warn("%v; only the %s before the cut can be used", capture.ErrCut, whole)
	return io.EOF
}

// assume adds to [Reader.Assumptions]. The files of one trace often assume the same, which is listed once.
func (r *Reader) assume(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if !slices.Contains(r.assumptions, text) {
		r.assumptions = append(r.assumptions, text)
	}
}

// warn adds to [Reader.Warnings].
func (r *Reader) warn(format string, args ...any) {
	r.warnings = append(r.warnings, r.file+": "+fmt.Sprintf(format, args...))
}

// quoted shows a user's text in a message. It escapes control characters, and cuts long text short.
func quoted[T string | []byte](text T) string {
	const longest = 40
	if runes := []rune(string(text)); len(runes) > longest {
		return fmt.Sprintf("%q…", string(runes[:longest]))
	}
	return fmt.Sprintf("%q", text)
}

// counted writes a count and its noun, such as "1 packet" or "2 packets".
func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
