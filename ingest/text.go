package ingest

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
)

const (
	// headSize is how much of a file is looked at to find its format.
	headSize = 64 << 10
	// maxTitleRows is how many rows may stand above a table.
	maxTitleRows = 50
)

// layout says where a table keeps what.
type layout struct {
	name      string
	kind      Kind
	separator byte
	firstLine int // of the data
	width     int // the most fields in a row, or 0 for any number

	size      int // column, from 0
	unit      Unit
	time      int              // column, or -1
	timePower int              // the time's unit is 10^timePower ns
	gaps      bool             // the times are gaps since the packet before
	dated     bool             // the times are dates or times of day
	flow      []int            // columns that make up a packet's flow
	endpoints *endpointColumns // or else those that hold its headers
	freeText  bool             // the last column is of no use, and may hold anything

	framesPerSecond float64
	rows            []row // the data rows of the head
}

// row is a row of a file's head.
type row struct {
	line    int
	text    string
	fields  []string
	comment bool
}

// head is the start of a file, split at one of the possible separators.
type head struct {
	separator byte
	rows      []row
}

// recognisers are tried in order, each with every separator. They return nil for a file that is not theirs.
var recognisers = []func(*Reader, head) (*layout, error){
	recogniseFlowHeader, recogniseFrameHeader, recogniseINET, recogniseFrameRows, recogniseOneFlowHeader,
	recogniseNumberPairs, recogniseBareRows,
}

// textHead returns the content as UTF-8, and its first whole lines.
func textHead(raw *window.Window, encoding string) (in *window.Window, text []byte, err error) {
	if in, err = table.UTF8(raw, encoding); err != nil {
		return nil, nil, err
	}
	if text = in.Peek(headSize); len(text) >= headSize {
		text = text[:max(bytes.LastIndexAny(text[:headSize], "\r\n"), 0)]
	} else if err := in.Err(); err != nil {
		return nil, nil, err
	}
	if !table.IsText(text) {
		return nil, nil, errors.New("the format is unknown: neither a capture nor text; docs/formats.md lists what can be read")
	}
	return in, text, nil
}

func (r *Reader) openText(raw *window.Window, place placer) error {
	in, text, err := textHead(raw, r.options.Encoding)
	if err != nil {
		return err
	}
	heads := splitHead(text)
	if entries := recogniseProbe(in, text, heads); entries != nil && r.options.Columns == "" {
		return r.openProbe(entries)
	}
	found, err := r.recognise(heads)
	if at := (*lineError)(nil); errors.As(err, &at) {
		return &Error{Place: place(at.line), Err: at.error}
	} else if err != nil {
		return err
	}
	r.format = Format{Name: found.name, Kind: found.kind}
	rows := &rowReader{Scanner: table.NewScanner(in, found.separator), layout: found, placer: place}
	if found.freeText {
		rows.MaxFields = found.width - 1
	}
	if found.kind == FrameSizes {
		r.source, err = newFrameSource(r, rows)
	} else {
		r.source, err = newPacketListSource(r, rows)
	}
	return err
}

func splitHead(text []byte) (heads []head) {
	// A comma comes after the others, with which it may be a decimal mark.
	for _, separator := range []byte{';', '\t', ',', '|', table.Blanks} {
		h := head{separator: separator}
		if separator != table.Blanks && bytes.IndexByte(text, separator) < 0 {
			continue
		}
		for rows := table.NewScanner(window.Over(text), separator); rows.Next() == nil; {
			fields := make([]string, len(rows.Fields))
			for i, field := range rows.Fields {
				fields[i] = string(field)
			}
			h.rows = append(h.rows, row{line: rows.Line, text: string(rows.Text), fields: fields, comment: rows.IsComment()})
		}
		heads = append(heads, h)
	}
	return heads
}

func (r *Reader) recognise(heads []head) (*layout, error) {
	if r.options.Columns != "" {
		return r.namedColumns(heads)
	}
	for _, recogniser := range recognisers {
		for _, h := range heads {
			if found, err := recogniser(r, h); found != nil || err != nil {
				return found, err
			}
		}
	}
	for _, first := range heads[len(heads)-1].rows {
		if !first.comment {
			return nil, atLine(first.line, fmt.Errorf(
				"%s starts no known layout; say what its columns hold, as in --columns time=1,flow=2,bytes=3 (docs/formats.md)",
				quoted(first.text)))
		}
	}
	return nil, errors.New("the file has no data; check that the export worked")
}

// lineError is a fault in a file's head.
type lineError struct {
	error
	line int
}

func atLine(line int, err error) error { return &lineError{err, line} }

// quoted shows a user's text in a message, harmlessly and briefly.
func quoted[T string | []byte](text T) string {
	if runes := []rune(string(text)); len(runes) > 40 {
		return fmt.Sprintf("%q…", string(runes[:40]))
	}
	return fmt.Sprintf("%q", text)
}
