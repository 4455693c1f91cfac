package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// Kind is what a file lists.
type Kind int

// The kinds of file.
const (
	Capture    Kind = iota + 1 // packets with their headers
	PacketList                 // times and sizes of packets
	FrameSizes                 // video frames, which [traces.Segment] cuts into packets
)

// Format describes a file.
type Format struct {
	Name            string // such as "pcapng" or "TU Berlin frame sizes"
	Compression     string // "" if none
	Kind            Kind
	FramesPerSecond float64 // for FrameSizes
	// VariableRate means that the frames come at their own times, so that FramesPerSecond is only their mean.
	// Both are final once the file has been read to its end.
	VariableRate bool
}

// continues reports whether a file of this format can be the next part of a trace.
func (f Format) continues(before Format) bool {
	return f.Kind == before.Kind && (f.VariableRate || f.FramesPerSecond == before.FramesPerSecond)
}

// source reads the packets of one file. Each format has its own.
type source interface {
	// next fills in the next packet, or returns io.EOF.
	next(*traces.Packet) error
	// place says where the latest call to next was reading, such as "line 7".
	place() string
}

// Reader is a [traces.Stream] of a file's packets or frames, in the file's order.
type Reader struct {
	options Options

	// These describe the current file.
	file     string
	format   Format
	source   source
	previous source // of the file before it, or nil
	err      error  // what ended the reading, which may be io.EOF

	// These carry on through all files of the trace.
	flows       flowNames
	played      frameSpan   // the video frames that have been read
	clock       traces.Time // the sum of the gaps, in formats that give gaps and not times
	assumptions []string
	warnings    []string
}

// NewReader starts reading a trace. The name is used in errors, and to name a flow that is the whole file.
func NewReader(name string, content io.Reader, options Options) (*Reader, error) {
	r := &Reader{file: name, options: options}
	if err := r.open(content); err != nil {
		return nil, r.fault(err)
	}
	return r, nil
}

// Continue goes on with the next file of the same trace, as when a capture was rotated. Call it
// after Read has returned [io.EOF]. Flows keep their numbers, and times stay on the same clock.
func (r *Reader) Continue(name string, content io.Reader) error {
	if r.err != io.EOF {
		return &Error{File: name, Err: errors.New("the file before it has not been read to its end")}
	}
	before := r.format
	r.file = name
	r.previous = r.source
	r.source = nil
	r.err = nil
	if err := r.open(content); err != nil {
		r.err = r.fault(err)
	} else if !r.format.continues(before) {
		r.err = &Error{File: name, Err: fmt.Errorf("its kind or frame rate is not that of the file before it (%s), "+
			"so they are not one trace; leave out --same-clock", before.Name)}
	}
	return r.err
}

// headSize is how much of a file is looked at to find its format.
const headSize = 64 << 10

// open undoes any compression, and sets r.format and r.source for the content.
func (r *Reader) open(content io.Reader) error {
	if err := r.options.check(); err != nil {
		return err
	}
	in, compression, err := decompressed(window.New(content))
	if err != nil {
		return err
	}
	if len(in.Peek(headSize)) == 0 {
		if err := in.Err(); err != nil {
			return err
		}
		return errors.New("the file is empty; check that the capture or export worked")
	}
	err = r.openFormat(in)
	r.format.Compression = compression
	return err
}

// zipMagic starts a zip archive, and so also the files of Excel and LibreOffice.
const zipMagic = "PK\x03\x04"

// openFormat recognises the format from the head that in has buffered. Text comes last, since it has no magic number.
func (r *Reader) openFormat(in *window.Window) error {
	records, name, err := capture.Open(in)
	if errors.Is(err, capture.ErrCut) {
		return errors.New("the file is cut off inside its header; copy or capture it again")
	}
	if err != nil {
		return err
	}
	head := in.Peek(0)
	switch {
	case records != nil:
		return r.openCapture(name, records)
	case isParquet(head):
		return r.openParquet(in)
	case isNS2(head):
		return r.openNS2(in)
	case isVideo(head):
		return videoError(r.file)
	case bytes.HasPrefix(head, []byte(zipMagic)):
		return errors.New("this is a zip archive or a spreadsheet; unpack it, or save it as CSV")
	default:
		return r.openText(in, lineNumber)
	}
}

// Read implements [traces.Stream]. Its errors, apart from [io.EOF], are of type [*Error].
// The packets before a fault are returned first, and the error by the next call.
func (r *Reader) Read(batch []traces.Packet) (n int, err error) {
	for r.err == nil && n < len(batch) {
		switch err := r.source.next(&batch[n]); err {
		case nil:
			n++
		case io.EOF:
			r.err = err
		default:
			r.err = r.fault(err)
		}
	}
	if n > 0 {
		return n, nil
	}
	return 0, r.err
}

// Format returns what kind of file it is.
func (r *Reader) Format() Format { return r.format }

// Flows returns the names of the flows met so far, by flow number.
func (r *Reader) Flows() []string { return r.flows.names }

// Assumptions returns what the reader took from the file's layout without being told, such as a unit.
// The list is complete once Read has returned [io.EOF].
func (r *Reader) Assumptions() []string { return r.assumptions }

// Warnings returns what looks wrong in the files. Each warning starts with its file's name.
// The list is complete once Read has returned [io.EOF].
func (r *Reader) Warnings() []string { return r.warnings }
