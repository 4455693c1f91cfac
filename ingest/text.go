package ingest

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
)

// A text file is read in two steps. First its head, the first 64 KiB, is split into rows at each possible
// separator, and the recognisers look for a table in it. The one that finds it returns a layout.
// Then a source reads the whole file, row by row, as that layout says.

// recogniser returns the layout of the table in a head, or nil if the table is not of its kind.
// It returns an error if the table is of its kind but cannot be read without doubt.
type recogniser func(*Reader, head) (*layout, error)

// recognisers are tried in this order, each with every separator. The most specific come first.
var recognisers = []recogniser{
	recogniseFlowHeader,
	ignoringEmptyColumns(recogniseFrameHeader),
	recogniseINET,
	recogniseOneFlowHeader,
	ignoringEmptyColumns(recogniseFrameRows),
	recogniseNumberPairs,
	recogniseBareRows,
}

var errNoData = errors.New("the file has no data; check that the export worked")

func (r *Reader) openText(raw *window.Window, nameLine lineNamer) error {
	in, text, err := textHead(raw, r.options.Encoding)
	if err != nil {
		return err
	}
	if scenarioKey.Match(text) {
		return errScenario
	}
	heads := splitHead(text)
	if entries := r.recogniseProbe(in, text, heads); entries != nil {
		return r.openProbe(entries)
	}
	found, err := r.recognise(heads)
	if err != nil {
		return placeLine(err, nameLine)
	}
	if err := found.settleKind(r); err != nil {
		return err
	}
	if r.options.Rows != RowsPackets && r.options.Rows != RowsCounter {
		found.warnIfSizesCount(r)
	}
	r.format = Format{Name: found.name, Kind: found.kind}
	rows := newRowReader(r, in, found, nameLine)
	if found.kind == FrameSizes {
		return r.openFrames(rows)
	}
	return r.openPacketList(rows)
}

// textHead returns the content as UTF-8, and the whole lines in its head.
func textHead(raw *window.Window, encoding string) (in *window.Window, text []byte, err error) {
	in, err = table.UTF8(raw, encoding)
	if err != nil {
		return nil, nil, err
	}
	text = in.Peek(headSize)
	if len(text) >= headSize {
		lastLineEnd := bytes.LastIndexAny(text[:headSize], "\r\n")
		text = text[:max(lastLineEnd, 0)]
	} else if err := in.Err(); err != nil {
		return nil, nil, err
	}
	if !table.IsText(text) {
		return nil, nil, errors.New(
			"the format is unknown: neither a capture nor text; docs/formats.md lists what can be read")
	}
	return in, text, nil
}

// recognise returns the layout that the user has given, or else that of the first recogniser that finds one.
func (r *Reader) recognise(heads []head) (*layout, error) {
	if r.options.Columns != "" {
		return r.namedColumns(heads)
	}
	for _, recognise := range recognisers {
		for _, h := range heads {
			found, err := recognise(r, h)
			if err != nil {
				return nil, err
			}
			if found != nil {
				return found, nil
			}
		}
	}
	rows := splitAtBlanks(heads).dataRows(0)
	if len(rows) == 0 {
		return nil, errNoData
	}
	return nil, atLine(rows[0].line, fmt.Errorf("%s starts no known layout; "+
		"say what its columns hold, as in --columns time=1,flow=2,bytes=3 (docs/formats.md)", quoted(rows[0].text)))
}
