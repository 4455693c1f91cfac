package capture

import (
	"encoding/binary"
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/window"
)

// A pcapng file is a chain of blocks. A section header block sets the byte order, interface description
// blocks follow it, and each packet block names its interface. The layout is that of the IETF's
// "PCAP Now Generic (pcapng) Capture File Format" (draft-ietf-opsawg-pcapng).

// The types of block that are read. All others are skipped.
const (
	blockSection        = 0x0a0d0d0a
	blockInterface      = 1
	blockObsoletePacket = 2
	blockSimplePacket   = 3
	blockStatistics     = 5
	blockEnhancedPacket = 6
)

// Every block is its type, its length, a body, and its length again.
const (
	blockLengthAt    = 4
	blockBodyAt      = 8
	blockTrailerSize = 4
	blockOverhead    = blockBodyAt + blockTrailerSize
)

// The body of a section header block. It starts with byteOrderMagic.
const (
	byteOrderMagic   = 0x1a2b3c4d
	sectionMajorAt   = 4
	sectionMinorAt   = 6
	sectionFixedSize = 16

	pcapngMajorVersion = 1
)

// The body of an enhanced or an obsolete packet block. It starts with the number of the interface.
const (
	packetTimeHighAt = 4
	packetTimeLowAt  = 8
	packetCapturedAt = 12
	packetWireAt     = 16
	packetDataAt     = 20

	obsoleteDropsAt      = 2
	obsoleteDropsUnknown = 0xffff
)

// The options of a packet that are read.
const (
	optionFlags = 2 // epb_flags
	optionDrops = 4 // epb_dropcount

	flagsDirectionMask = 0x3
	flagsInbound       = 1
	flagsOutbound      = 2
	flagsChecksumShift = 5 // 4 bits give the bytes of the check sequence, or are 0 if the interface's size holds
	flagsChecksumMask  = 0xf
)

// simpleDataAt is where the packet starts in the body of a simple packet block, after its length on the wire.
const simpleDataAt = 4

// pcapngReader reads a pcapng file.
type pcapngReader struct {
	in         *window.Window
	order      byteOrder         // of the current section
	interfaces []pcapngInterface // of the current section
	numbers    map[interfaceID]uint32
	facts      Facts // with the drops of the sections that have ended
	records    int64
	timed      bool // whether a packet with a time has been read
}

// Facts implements [Reader].
func (r *pcapngReader) Facts() Facts {
	facts := r.facts
	facts.Drops = r.sectionDrops()
	return facts
}

// isPcapng reports whether head starts with a section header block.
func isPcapng(head []byte) bool {
	if binary.LittleEndian.Uint32(head) != blockSection {
		return false
	}
	if len(head) < blockOverhead {
		return true
	}
	// The block's type reads LF CR CR LF, as a text file may start too. The magic number settles it.
	magic := head[blockBodyAt:]
	return binary.LittleEndian.Uint32(magic) == byteOrderMagic || binary.BigEndian.Uint32(magic) == byteOrderMagic
}

// padded rounds a length up to a multiple of 4 bytes, to which blocks and options are padded.
func padded(length int) int { return (length + 3) &^ 3 }

// Next implements [Reader].
func (r *pcapngReader) Next(record *Record) error {
	for {
		kind, body, err := r.nextBlock()
		if err != nil {
			return err
		}
		switch kind {
		case blockEnhancedPacket, blockObsoletePacket:
			err = r.packet(kind, body, record)
			if err == nil && (record.LinkType != linkERF || record.unwrapERF(&r.facts.Drops, r.records)) {
				return nil
			}
		case blockSimplePacket:
			return r.simplePacket(body, record)
		case blockStatistics:
			r.statistics(body)
		case blockSection:
			err = r.startSection(body)
		case blockInterface:
			err = r.addInterface(body)
		}
		if err != nil {
			return err
		}
	}
}

// nextBlock returns the type and the body of the next block.
func (r *pcapngReader) nextBlock() (kind uint32, body []byte, err error) {
	data, err := need(r.in, blockOverhead)
	if err != nil {
		return 0, nil, err
	}
	kind = r.order.uint32(data)
	if kind == blockSection {
		// This type reads the same in both byte orders. The block's length is already in the new one.
		if !isPcapng(data) {
			return 0, nil, damaged("a section has no byte-order mark")
		}
		r.order.big = binary.BigEndian.Uint32(data[blockBodyAt:]) == byteOrderMagic
	}
	length := r.order.uint32(data[blockLengthAt:])
	if length < blockOverhead || length > MaxRecord {
		return 0, nil, damaged("a block length of %d is outside %d to %d", length, blockOverhead, MaxRecord)
	}
	size := padded(int(length)) // Some writers leave the padding out of the length.
	if len(data) < size {
		if data, err = need(r.in, size); err != nil {
			return 0, nil, err
		}
	}
	if again := r.order.uint32(data[size-blockTrailerSize:]); again != length {
		return 0, nil, damaged("a block length is %d at its start and %d at its end", length, again)
	}
	r.in.Skip(size)
	return kind, data[blockBodyAt : size-blockTrailerSize], nil
}

// startSection reads a section header block. Each section numbers its own interfaces from 0.
func (r *pcapngReader) startSection(body []byte) error {
	if len(body) < sectionFixedSize {
		return damaged("a section header is too short")
	}
	major := r.order.uint16(body[sectionMajorAt:])
	minor := r.order.uint16(body[sectionMinorAt:])
	if major != pcapngMajorVersion {
		return fmt.Errorf("pcapng version %d.%d is unknown; convert the file with editcap", major, minor)
	}
	r.facts.Drops = r.sectionDrops()
	r.interfaces = r.interfaces[:0]
	return nil
}

// packet reads an enhanced or an obsolete packet block.
func (r *pcapngReader) packet(kind uint32, body []byte, record *Record) error {
	if len(body) < packetDataAt {
		return damaged("a block length of %d is too short for a packet", len(body)+blockOverhead)
	}
	id := r.order.uint32(body)
	if kind == blockObsoletePacket {
		id = uint32(r.order.uint16(body))
	}
	device, err := r.device(id)
	if err != nil {
		return err
	}
	captured := r.order.uint32(body[packetCapturedAt:])
	if captured > uint32(len(body)-packetDataAt) {
		return damaged("a block length of %d is too short for the %d captured bytes that it claims",
			len(body)+blockOverhead, captured)
	}
	r.startRecord(record, device, body[packetDataAt:packetDataAt+captured])
	if drops := r.order.uint16(body[obsoleteDropsAt:]); kind == blockObsoletePacket && drops != obsoleteDropsUnknown {
		device.drops.add(uint64(drops), r.records)
	}
	if optionsAt := packetDataAt + padded(int(captured)); optionsAt < len(body) {
		r.packetOptions(record, device, body[optionsAt:])
	}
	ticks := uint64(r.order.uint32(body[packetTimeHighAt:]))<<32 | uint64(r.order.uint32(body[packetTimeLowAt:]))
	if record.Time, err = r.time(device, ticks); err != nil {
		return err
	}
	return record.setWire(r.order.uint32(body[packetWireAt:]))
}

// startRecord fills in what a packet has from its interface.
func (r *pcapngReader) startRecord(record *Record, device *pcapngInterface, data []byte) {
	r.records++
	*record = Record{
		Data:         data,
		LinkType:     device.linkType,
		Checksum:     device.checksum,
		HasInterface: true,
		Interface:    device.number,
		Device:       device.name,
	}
}

// packetOptions reads a packet's options. Damaged ones are passed over, since the packet is whole without them.
func (r *pcapngReader) packetOptions(record *Record, device *pcapngInterface, options []byte) {
	for code, value := range r.order.options(options) {
		switch {
		case code == optionFlags && len(value) == 4:
			record.setFlags(r.order.uint32(value))
		case code == optionDrops && len(value) == 8:
			device.drops.add(r.order.uint64(value), r.records)
		}
	}
}

func (r *Record) setFlags(flags uint32) {
	switch flags & flagsDirectionMask {
	case flagsInbound:
		r.Direction = decode.Inbound
	case flagsOutbound:
		r.Direction = decode.Outbound
	}
	if checksum := uint8(flags >> flagsChecksumShift & flagsChecksumMask); checksum > 0 {
		r.Checksum = checksum
	}
}

// simplePacket reads a simple packet block. It belongs to the first interface, and has no time.
func (r *pcapngReader) simplePacket(body []byte, record *Record) error {
	if len(body) < simpleDataAt {
		return damaged("a block length of %d is too short for a packet", len(body)+blockOverhead)
	}
	device, err := r.device(0)
	if err != nil {
		return err
	}
	// The block does not say how much was captured. That is the least of the packet, the room and the snap length.
	wire := r.order.uint32(body)
	captured := min(wire, uint32(len(body)-simpleDataAt))
	if device.snapLength > 0 {
		captured = min(captured, device.snapLength)
	}
	r.startRecord(record, device, body[simpleDataAt:simpleDataAt+captured])
	record.Untimed = true
	return record.setWire(wire)
}
