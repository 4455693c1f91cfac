// Package capture finds the packet records in pcap, pcapng and ERF files.
//
// [Open] recognises the format and returns a [Reader], whose Next gives one [Record] after another.
// A record's bytes are not copied: they lie in the buffer of the input until the next record is read.
// Package decode reads the headers in them.
//
// The readers of gopacket's pcapgo are not used, because they misread ordinary files. They cut link
// types to a byte, drop the packets of a second link type, take a cut file for a whole one, get
// binary clock units wrong, and refuse records that are longer than the snap length.
package capture

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/fairtail/fairtail/ingest/internal/decode"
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

	// These are what the file itself says of the packet. A pseudo-header among its bytes may say more.
	Checksum     uint8 // how many bytes of frame check sequence end the frame
	Direction    decode.Direction
	HasInterface bool
	Interface    uint32
	Device       string // the interface's name, or ""
}

// Facts are what a file says of the capture as a whole.
type Facts struct {
	Drops Drops
	// MovedBack is by how many seconds all times were moved, because their dates would not fit 64 bits.
	MovedBack int64
}

// Reader reads records in file order.
type Reader interface {
	// Next fills in the next record, or returns [io.EOF].
	Next(*Record) error
	// Facts covers what has been read so far.
	Facts() Facts
}

// Open returns a reader and the format's name. The reader is nil if the content is not a capture.
// Open decides from what in has already buffered, which must be several records for ERF to be recognised.
func Open(in *window.Window) (Reader, string, error) {
	const magicSize = 4
	head := in.Peek(magicSize)
	if len(head) < magicSize {
		return nil, "", nil
	}
	if isPcapng(head) {
		return &pcapngReader{in: in, numbers: make(map[interfaceID]uint32)}, "pcapng", nil
	}
	if r := recognisePcap(head); r != nil {
		err := r.open(in)
		if r.linkType == linkERF {
			return &erfInPcap{pcap: r}, "pcap", err
		}
		return r, "pcap", err
	}
	if isERF(head) {
		return &erfReader{in: in}, "ERF", nil
	}
	return nil, "", nil
}

// need returns at least the next n bytes, without moving past them. If the
// stream ends cleanly before the first of them, the error is io.EOF. If it ends among them, it is ErrCut.
func need(in *window.Window, n int) ([]byte, error) {
	data := in.Peek(n)
	if len(data) >= n {
		return data, nil
	}
	err := in.Err()
	switch {
	case err == nil && len(data) == 0:
		return nil, io.EOF
	case err == nil || errors.Is(err, io.ErrUnexpectedEOF):
		return nil, ErrCut
	default:
		return nil, err
	}
}

// damaged returns the error for a file that breaks its format.
func damaged(format string, args ...any) error {
	return fmt.Errorf(format+"; the file is damaged: copy or capture it again", args...)
}

// setWire checks and stores the length on the wire.
func (r *Record) setWire(wire uint32) error {
	if wire > MaxWire {
		return damaged("the packet claims %d bytes on the wire, above the limit of %d", wire, MaxWire)
	}
	r.Wire = int32(wire)
	return nil
}

// timestamp adds seconds and nanoseconds. The sum must fit 64 bits, which reach 292 years either side of 1970.
func timestamp(seconds, nanoseconds int64) (traces.Time, error) {
	const limit = math.MaxInt64/int64(1e9) - 2 // leaves room for the nanoseconds
	if seconds > limit || seconds < -limit {
		return 0, damaged("the timestamp is more than 292 years from 1970")
	}
	return traces.Time(seconds*1e9 + nanoseconds), nil
}
