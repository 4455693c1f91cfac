package capture

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"

	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

const (
	blockSection        = 0x0a0d0d0a
	blockInterface      = 1
	blockObsoletePacket = 2
	blockSimplePacket   = 3
	blockEnhancedPacket = 6
	byteOrderMagic      = 0x1a2b3c4d
	blockFrame          = 12 // the type, and the length before and after the body

	optionEnd        = 0
	optionClockUnit  = 9
	optionTimeOffset = 14

	maxInterfaces = 1 << 16
)

type pcapngReader struct {
	in         *window.Window
	order      byteOrder
	interfaces []pcapngInterface
}

type pcapngInterface struct {
	linkType       uint16
	snapLength     uint32
	ticksPerSecond uint64
	offset         int64 // seconds
}

func isPcapng(head []byte) bool {
	if binary.LittleEndian.Uint32(head) != blockSection {
		return false
	}
	// The block type alone is also what a text file with odd line ends may start with.
	if len(head) < blockFrame {
		return true
	}
	return binary.LittleEndian.Uint32(head[8:]) == byteOrderMagic || binary.BigEndian.Uint32(head[8:]) == byteOrderMagic
}

func (r *pcapngReader) Next(record *Record) error {
	for {
		kind, body, err := r.block()
		if err != nil {
			return err
		}
		switch kind {
		case blockEnhancedPacket, blockObsoletePacket:
			return r.packet(kind, body, record)
		case blockSimplePacket:
			return r.simplePacket(body, record)
		case blockSection:
			err = r.section(body)
		case blockInterface:
			err = r.addInterface(body)
		}
		if err != nil {
			return err
		}
	}
}

func (r *pcapngReader) block() (kind uint32, body []byte, err error) {
	data, err := need(r.in, blockFrame)
	if err != nil {
		return 0, nil, err
	}
	if kind = r.order.uint32(data); kind == blockSection {
		if !isPcapng(data) {
			return 0, nil, damaged("a section has no byte-order mark")
		}
		r.order.big = binary.BigEndian.Uint32(data[8:]) == byteOrderMagic
	}
	length := r.order.uint32(data[4:])
	if length < blockFrame || length > MaxRecord {
		return 0, nil, damaged("a block length of %d is outside %d to %d", length, blockFrame, MaxRecord)
	}
	size := int(length+3) &^ 3 // some writers leave the padding out of the length
	if len(data) < size {
		if data, err = need(r.in, size); err != nil {
			return 0, nil, err
		}
	}
	if again := r.order.uint32(data[size-4:]); again != length {
		return 0, nil, damaged("a block length is %d at its start and %d at its end", length, again)
	}
	r.in.Skip(size)
	return kind, data[8 : size-4], nil
}

func (r *pcapngReader) section(body []byte) error {
	if len(body) < 16 {
		return damaged("a section header is too short")
	}
	if major := r.order.uint16(body[4:]); major != 1 {
		return fmt.Errorf("pcapng version %d.%d is unknown; convert the file with editcap", major, r.order.uint16(body[6:]))
	}
	r.interfaces = r.interfaces[:0]
	return nil
}

func (r *pcapngReader) addInterface(body []byte) error {
	if len(body) < 8 {
		return damaged("an interface description is too short")
	}
	if len(r.interfaces) == maxInterfaces {
		return damaged("a section has more than %d interfaces", maxInterfaces)
	}
	device := pcapngInterface{linkType: r.order.uint16(body), snapLength: r.order.uint32(body[4:]), ticksPerSecond: 1e6}
	for options := body[8:]; len(options) >= 4 && r.order.uint16(options) != optionEnd; {
		code, length := r.order.uint16(options), int(r.order.uint16(options[2:]))
		if 4+length > len(options) {
			return damaged("an interface's option runs past its block")
		}
		switch value := options[4 : 4+length]; {
		case code == optionClockUnit && length == 1:
			if device.ticksPerSecond = ticksPerSecond(value[0]); device.ticksPerSecond == 0 {
				return damaged("an interface's clock unit %#x is too fine for 64 bits", value[0])
			}
		case code == optionTimeOffset && length == 8:
			device.offset = int64(r.order.uint64(value))
		}
		options = options[min(4+(length+3)&^3, len(options)):]
	}
	r.interfaces = append(r.interfaces, device)
	return nil
}

// ticksPerSecond decodes a clock unit, a negative power of 2 or 10. It returns 0 on overflow.
func ticksPerSecond(unit byte) uint64 {
	if unit&0x80 != 0 {
		return 1 << (unit & 0x7f)
	}
	if unit > 19 {
		return 0
	}
	ticks := uint64(1)
	for range unit {
		ticks *= 10
	}
	return ticks
}

func (d *pcapngInterface) time(ticks uint64) (traces.Time, error) {
	seconds, rest := ticks/d.ticksPerSecond, ticks%d.ticksPerSecond
	high, low := bits.Mul64(rest, 1e9)
	nanoseconds, _ := bits.Div64(high, low, d.ticksPerSecond)
	const far = math.MaxInt64 / 2 // keeps the sum from wrapping round
	offset := min(max(d.offset, -far), far)
	time, err := timestamp(int64(min(seconds, far))+offset, int64(nanoseconds))
	if err != nil && int64(ticks) < 0 && int64(-ticks) > 0 { // a time before 1970, from a writer that took the field as signed
		before, beforeErr := (&pcapngInterface{ticksPerSecond: d.ticksPerSecond}).time(-ticks)
		if beforeErr == nil {
			return timestamp(offset-int64(before/1e9), -int64(before%1e9))
		}
	}
	return time, err
}

func (r *pcapngReader) device(id uint32) (*pcapngInterface, error) {
	if id >= uint32(len(r.interfaces)) {
		return nil, damaged("the packet names interface %d, which is not described", id)
	}
	return &r.interfaces[id], nil
}

func (r *pcapngReader) packet(kind uint32, body []byte, record *Record) error {
	const header = 20
	if len(body) < header {
		return damaged("a block length of %d is too short for a packet", len(body)+blockFrame)
	}
	id := r.order.uint32(body)
	if kind == blockObsoletePacket {
		id = uint32(r.order.uint16(body))
	}
	device, err := r.device(id)
	if err != nil {
		return err
	}
	captured := r.order.uint32(body[12:])
	if captured > uint32(len(body)-header) {
		return damaged("a block length of %d is too short for the %d captured bytes that it claims", len(body)+blockFrame, captured)
	}
	record.Data, record.LinkType, record.Untimed = body[header:header+captured], device.linkType, false
	if record.Time, err = device.time(uint64(r.order.uint32(body[4:]))<<32 | uint64(r.order.uint32(body[8:]))); err != nil {
		return err
	}
	return record.setWire(r.order.uint32(body[16:]))
}

func (r *pcapngReader) simplePacket(body []byte, record *Record) error {
	if len(body) < 4 {
		return damaged("a block length of %d is too short for a packet", len(body)+blockFrame)
	}
	device, err := r.device(0)
	if err != nil {
		return err
	}
	wire := r.order.uint32(body)
	captured := min(wire, uint32(len(body)-4))
	if device.snapLength > 0 {
		captured = min(captured, device.snapLength)
	}
	record.Data, record.LinkType, record.Untimed = body[4:4+captured], device.linkType, true
	return record.setWire(wire)
}
