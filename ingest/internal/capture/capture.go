// Package capture finds the packet records in capture files.
//
// It does not use pcapgo's readers, which misread ordinary files: they cut link
// types to a byte, drop the packets of a second link type, take a cut file for
// a whole one, get binary clock units wrong and refuse records above the snap length.
package capture

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

const (
	// MaxRecord is the most bytes in a record or block, 64 times tcpdump's largest snap length.
	MaxRecord = 16 << 20
	// MaxWire is the longest that a packet may claim to have been on the wire.
	MaxWire = 1 << 30
)

// ErrCut means that the file ends inside a record.
var ErrCut = errors.New("the file is cut off")

// Record is one captured packet.
type Record struct {
	Time     traces.Time
	Data     []byte // what was captured; valid until the next record is read
	Wire     int32  // length on the wire
	LinkType uint16
	Untimed  bool // the format gives this packet no timestamp
}

// Reader reads records in file order.
type Reader interface {
	// Next fills in the next record, or returns [io.EOF].
	Next(*Record) error
}

// Open returns a reader and the format's name, or nil if the content is no capture.
// It goes by what in has buffered, which for ERF must be some records.
func Open(in *window.Window) (Reader, string, error) {
	head := in.Peek(4)
	if len(head) < 4 {
		return nil, "", nil
	}
	if isPcapng(head) {
		return &pcapngReader{in: in}, "pcapng", nil
	}
	if r := recognisePcap(head); r != nil {
		return r, "pcap", r.open(in)
	}
	if isERF(head) {
		return &erfReader{in: in}, "ERF", nil
	}
	return nil, "", nil
}

// need returns at least the next n bytes, without moving past them. If the
// stream ends cleanly before the first of them, the error is io.EOF.
func need(in *window.Window, n int) ([]byte, error) {
	data := in.Peek(n)
	if len(data) >= n {
		return data, nil
	}
	switch err := in.Err(); {
	case err == nil && len(data) == 0:
		return nil, io.EOF
	case err == nil || errors.Is(err, io.ErrUnexpectedEOF):
		return nil, ErrCut
	default:
		return nil, err
	}
}

func damaged(format string, args ...any) error {
	return fmt.Errorf(format+"; the file is damaged: copy or capture it again", args...)
}

func (r *Record) setWire(wire uint32) error {
	if wire > MaxWire {
		return damaged("the packet claims %d bytes on the wire, above the limit of %d", wire, MaxWire)
	}
	r.Wire = int32(wire)
	return nil
}

// timestamp adds up seconds and nanoseconds, if the result lies between the years 1678 and 2262.
func timestamp(seconds, nanoseconds int64) (traces.Time, error) {
	const limit = math.MaxInt64/int64(1e9) - 2
	if seconds > limit || seconds < -limit {
		return 0, damaged("the timestamp is more than 292 years from 1970")
	}
	return traces.Time(seconds*1e9 + nanoseconds), nil
}
