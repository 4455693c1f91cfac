package ingest

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// The file that ns-2's Application/Traffic/Trace plays has no header. Each record is two big-endian
// numbers of 32 bits: the microseconds since the packet before, and the packet's bytes.
const (
	ns2GapAt      = 0
	ns2SizeAt     = 4
	ns2RecordSize = 8

	ns2Largest = 1 << 20 // the largest size that is believed
)

// isNS2 recognises an ns-2 traffic trace by its first sizes. All must be possible, and most must be below
// 65536. Such a size starts with two zero bytes in a row, which text without a byte-order mark never has.
func isNS2(head []byte) bool {
	const enoughRecords = 256
	if len(head) < ns2RecordSize || mayStartWithByteOrderMark(head) {
		return false
	}
	records := min(len(head)/ns2RecordSize, enoughRecords)
	small := 0
	for i := range records {
		size := binary.BigEndian.Uint32(head[i*ns2RecordSize+ns2SizeAt:])
		if size == 0 || size > ns2Largest {
			return false
		}
		if size <= math.MaxUint16 {
			small++
		}
	}
	return 2*small > records
}

// mayStartWithByteOrderMark looks at the first four bytes. U+FEFF starts with 0xef in UTF-8,
// and with 0xfe or 0xff in all other encodings but big-endian UTF-32.
func mayStartWithByteOrderMark(head []byte) bool {
	return head[0] == 0xef || head[0] >= 0xfe || binary.BigEndian.Uint32(head) == '\ufeff'
}

// ns2Source reads an ns-2 traffic trace, which is one flow.
type ns2Source struct {
	reader *Reader
	in     *window.Window
	flow   int32
	read   int64 // records
	sizes  sizeCheck
}

func (r *Reader) openNS2(in *window.Window) error {
	if r.options.Rows.areSpread() {
		return fmt.Errorf("an ns-2 traffic trace lists packets or frames; leave out --rows %s", r.options.Rows)
	}
	flow, err := r.wholeFileFlow()
	r.format = Format{Name: "ns-2 traffic trace", Kind: PacketList}
	r.source = &ns2Source{reader: r, in: in, flow: flow}
	r.assume("pairs of a gap in µs and bytes")
	if r.options.Rows == RowsFrames {
		r.readAsFrames(false)
	}
	return err
}

func (s *ns2Source) place() string { return fmt.Sprintf("packet %d", s.read+1) }

func (s *ns2Source) next(p *traces.Packet) error {
	data := s.in.Peek(ns2RecordSize)
	if len(data) < ns2RecordSize {
		return s.end(len(data))
	}
	size := binary.BigEndian.Uint32(data[ns2SizeAt:])
	if size > ns2Largest {
		return fmt.Errorf("the size %d is above the limit of %d bytes; check that this is an ns-2 traffic trace",
			size, ns2Largest)
	}
	microseconds := binary.BigEndian.Uint32(data[ns2GapAt:])
	time, err := s.reader.afterGap(traces.Time(microseconds) * 1000)
	if err != nil {
		return err
	}
	*p = traces.Packet{Time: time, Flow: s.flow, Bytes: int32(size)}
	s.in.Skip(ns2RecordSize)
	s.read++
	s.sizes.add(0, uint64(size))
	return nil
}

// end returns why there is no further record, given the bytes that are left over.
func (s *ns2Source) end(leftOver int) error {
	if err := s.in.Err(); err != nil {
		return err
	}
	if leftOver > 0 {
		return s.reader.cutOff(s.read)
	}
	s.sizes.warnIfNoPackets(s.reader, largestJumbo)
	return io.EOF
}
