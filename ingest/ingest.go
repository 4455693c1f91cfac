// Package ingest turns trace files into streams of packets.
//
// [NewReader] finds the format from the content, never from the name:
//
//	reader, err := ingest.NewReader("web.pcap", file, ingest.Options{By: ingest.ByProtocol})
//	...
//	spool, err := traces.NewSpool(reader) // puts the packets in time order
//	names := reader.Flows()
//
// A [Reader] gives packets in the order of the file, which in real captures is
// not always the order of time. It reads in one pass, allocates nothing for a
// packet of a known flow, and never guesses: what a file leaves open is an
// error that names the option which settles it.
package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// Unit is what the sizes in a text file count.
type Unit string

// The units.
const (
	Bits  Unit = "bits"
	Bytes Unit = "bytes"
)

// Options tell what a file does not. Those that do not apply to its format have no effect.
type Options struct {
	By              Key     // default ByFlow
	FramesPerSecond float64 // of a frame-size file; 0 takes it from the layout
	Unit            Unit    // of a frame-size file; "" takes it from the layout
	Encoding        string  // of text that is neither UTF-8 nor UTF-16, such as "windows-1252"
	// Columns says which column of a table holds what, such as "time_ms=2,flow=host+port,bytes=len".
	Columns string

	// Classes name the flows of a capture. The first match wins. The rest are
	// split by a key if By is one, and otherwise form the flow [OtherClass].
	Classes []Class
	// Inner takes the headers inside GRE, VXLAN, GTP-U and IP-in-IP for those of the tunnel.
	Inner bool
	// MTU is the size above which a capture's IP packets are reported as offloaded; 0 is [DefaultMTU].
	MTU int32
	// Split cuts those packets into segments, each with a copy of the headers.
	Split bool
	// AllowCut ends a capture that is cut off with a warning, and not with an error.
	AllowCut bool
	// AllowUntimed gives packets without a timestamp the time [traces.NoTime], and not an error.
	AllowUntimed bool
	// Observe, unless nil, sees every packet of a capture, in order. The record is only
	// valid during the call, and is nil for all segments of a split packet but the last.
	Observe func(time traces.Time, bytes int32, record *Record)
}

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
}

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

// source reads one format.
type source interface {
	// next fills in the next packet, or returns io.EOF.
	next(*traces.Packet) error
	// place says where the latest call to next was reading.
	place() string
}

// Reader is a [traces.Stream] of a file's packets or frames, in the file's order.
type Reader struct {
	file     string
	options  Options
	format   Format
	source   source
	previous source // of the file before this one
	observed Record
	frames   int64       // so far, in all files
	clock    traces.Time // the sum of the gaps so far
	flows    flowNames
	err      error

	assumptions, warnings []string
}

// NewReader starts reading a trace. The name is used in errors, and for a flow that is the whole file.
func NewReader(name string, content io.Reader, options Options) (*Reader, error) {
	r := &Reader{file: name, options: options}
	if err := r.open(window.New(content)); err != nil {
		return nil, r.fault(err)
	}
	return r, nil
}

// Continue goes on, after Read has returned [io.EOF], with the next file of the same
// trace, as when a capture was rotated. Flows keep their numbers and times their clock.
func (r *Reader) Continue(name string, content io.Reader) error {
	if r.err != io.EOF {
		return &Error{File: name, Err: errors.New("the file before it has not been read to its end")}
	}
	before := r.format
	r.file, r.previous, r.source, r.err = name, r.source, nil, nil
	err := r.open(window.New(content))
	if err == nil && (r.format.Kind != before.Kind || r.format.FramesPerSecond != before.FramesPerSecond) {
		r.source, err = nil, fmt.Errorf("its kind or frame rate is not that of the file before it (%s), so they are not one trace; leave out --same-clock", before.Name)
	}
	if err != nil {
		r.err = r.fault(err)
	}
	return r.err
}

func (o Options) check() error {
	switch {
	case o.By != "" && !slices.Contains(Keys(), o.By):
		return fmt.Errorf("%q is no flow key; use one of %v", o.By, Keys())
	case o.Unit != "" && o.Unit != Bits && o.Unit != Bytes:
		return fmt.Errorf("%q is no unit of size; use bits or bytes", o.Unit)
	case !(o.FramesPerSecond >= 0) || math.IsInf(o.FramesPerSecond, 0):
		return fmt.Errorf("the frame rate is %v; it must be above 0", o.FramesPerSecond)
	case o.MTU < 0:
		return fmt.Errorf("the MTU is %d; it must be above 0", o.MTU)
	case o.Columns != "":
		return CheckColumns(o.Columns)
	}
	return nil
}

func (r *Reader) open(raw *window.Window) error {
	if err := r.options.check(); err != nil {
		return err
	}
	in, compression, err := decompressed(raw)
	if err != nil {
		return err
	}
	if len(in.Peek(headSize)) == 0 {
		if err := in.Err(); err != nil {
			return err
		}
		return errors.New("the file is empty; check that the capture or export worked")
	}
	defer func() { r.format.Compression = compression }()
	records, name, err := capture.Open(in)
	switch head := in.Peek(0); {
	case records != nil:
	case isParquet(head):
		return r.openParquet(in)
	case isNS2(head):
		return r.openNS2(in)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return errors.New("this is a zip archive or a spreadsheet; unpack it, or save it as CSV")
	default:
		return r.openText(in, lineNumbers)
	}
	r.format = Format{Name: name, Kind: Capture}
	if errors.Is(err, capture.ErrCut) {
		return errors.New("the file is cut off inside its header; copy or capture it again")
	}
	if err == nil {
		err = r.openCapture(records)
	}
	return err
}

func (r *Reader) fault(err error) error {
	if placed := (*Error)(nil); errors.As(err, &placed) {
		placed.File = r.file
		return placed
	}
	fault := &Error{File: r.file, Err: err}
	if r.source != nil {
		fault.Place = r.source.place()
	}
	return fault
}

// Read implements [traces.Stream]. Its errors, apart from [io.EOF], are of type [*Error].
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

// Assumptions returns what was taken from the file's layout without being told, such as a unit.
func (r *Reader) Assumptions() []string { return r.assumptions }

// Warnings returns what speaks against the file, each after its name. Like the
// assumptions, they are complete once Read has returned [io.EOF].
func (r *Reader) Warnings() []string { return r.warnings }

func (r *Reader) assume(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.assumptions, text) {
		r.assumptions = append(r.assumptions, text)
	}
}

func (r *Reader) warn(format string, args ...any) {
	r.warnings = append(r.warnings, r.file+": "+fmt.Sprintf(format, args...))
}

// wholeFile returns the flow of a file that has only one. The files of a trace share it, unless ByFile keeps them apart.
func (r *Reader) wholeFile() (int32, error) {
	if r.previous != nil && r.options.By != ByFile && len(r.flows.names) == 1 {
		return 0, nil
	}
	return r.flows.number(NameAfter(r.file))
}
