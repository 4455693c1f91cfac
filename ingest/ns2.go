package ingest

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

const (
	ns2Record  = 8
	ns2Largest = 1 << 20
)

// isNS2 knows ns-2's binary traffic traces, which have no header, by their sizes: text in any
// encoding that starts without a byte-order mark has no two zero bytes in a row.
func isNS2(head []byte) bool {
	if len(head) < ns2Record || head[0] >= 0xfe || head[0] == 0xef || binary.BigEndian.Uint32(head) == 0xfeff {
		return false
	}
	records, small := 0, 0
	for ; len(head) >= ns2Record && records < 256; head, records = head[ns2Record:], records+1 {
		size := binary.BigEndian.Uint32(head[4:])
		if size == 0 || size > ns2Largest {
			return false
		}
		if size <= 0xffff {
			small++
		}
	}
	return 2*small > records
}

// ns2Source reads pairs of big-endian numbers: the microseconds since the packet before, and the bytes.
type ns2Source struct {
	reader *Reader
	in     *window.Window
	flow   int32
	read   int64
}

func (r *Reader) openNS2(in *window.Window) error {
	flow, err := r.wholeFile()
	r.format, r.source = Format{Name: "ns-2 traffic trace", Kind: PacketList}, &ns2Source{reader: r, in: in, flow: flow}
	r.assume("pairs of a gap in µs and bytes")
	return err
}

func (s *ns2Source) place() string { return fmt.Sprintf("packet %d", s.read+1) }

func (s *ns2Source) next(p *traces.Packet) (err error) {
	data := s.in.Peek(ns2Record)
	switch {
	case len(data) >= ns2Record:
	case s.in.Err() != nil:
		return s.in.Err()
	case len(data) == 0:
		return io.EOF
	default:
		return s.reader.cutOff(s.read)
	}
	size := binary.BigEndian.Uint32(data[4:])
	if size > ns2Largest {
		return fmt.Errorf("the size %d is above the limit of %d bytes; check that this is an ns-2 traffic trace", size, ns2Largest)
	}
	*p = traces.Packet{Flow: s.flow, Bytes: int32(size)}
	if p.Time, err = s.reader.afterGap(traces.Time(binary.BigEndian.Uint32(data)) * 1000); err == nil {
		s.in.Skip(ns2Record)
		s.read++
	}
	return err
}
