package capture

import (
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// A pcap file is a file header and then, for each packet, a record header and the captured bytes.
// The layout is that of the IETF's "PCAP Capture File Format" (draft-ietf-opsawg-pcap).

// The magic number starts the file. It tells the byte order, the clock's unit and the size of a record header.
const (
	pcapMicroseconds = 0xa1b2c3d4
	pcapNanoseconds  = 0xa1b23c4d
	pcapModified     = 0xa1b2cd34 // Kuznetzov's patched libpcap, which has longer record headers
)

// The file header.
const (
	pcapMajorAt        = 4
	pcapMinorAt        = 6
	pcapLinkTypeAt     = 20
	pcapFileHeaderSize = 24

	pcapMajorVersion = 2

	// The upper half of the link type's field may give the size of each frame's check sequence, in words of 2 bytes.
	pcapHasChecksum   = 1 << 26
	pcapChecksumShift = 28
)

// The record header.
const (
	pcapSecondsAt  = 0
	pcapFractionAt = 4 // the part of a second, in ticks of the clock
	pcapCapturedAt = 8
	pcapWireAt     = 12

	pcapRecordHeaderSize   = 16
	pcapModifiedHeaderSize = 24
)

// pcapReader reads a pcap file.
type pcapReader struct {
	in           *window.Window
	order        byteOrder
	tick         int64 // the clock's unit in nanoseconds
	headerSize   int   // of a record
	linkType     uint16
	checksum     uint8
	minorVersion uint16
}

// recognisePcap returns a reader if head starts with one of pcap's magic numbers, and otherwise nil.
func recognisePcap(head []byte) *pcapReader {
	for _, order := range []byteOrder{{big: false}, {big: true}} {
		switch order.uint32(head) {
		case pcapMicroseconds:
			return &pcapReader{order: order, tick: 1000, headerSize: pcapRecordHeaderSize}
		case pcapNanoseconds:
			return &pcapReader{order: order, tick: 1, headerSize: pcapRecordHeaderSize}
		case pcapModified:
			return &pcapReader{order: order, tick: 1000, headerSize: pcapModifiedHeaderSize}
		}
	}
	return nil
}

// open reads the file header.
func (r *pcapReader) open(in *window.Window) error {
	header, err := need(in, pcapFileHeaderSize)
	if err != nil {
		return err
	}
	major := r.order.uint16(header[pcapMajorAt:])
	minor := r.order.uint16(header[pcapMinorAt:])
	if major != pcapMajorVersion {
		return fmt.Errorf("pcap version %d.%d is unknown; convert the file with editcap", major, minor)
	}
	r.in = in
	r.minorVersion = minor
	link := r.order.uint32(header[pcapLinkTypeAt:])
	r.linkType = uint16(link)
	if link&pcapHasChecksum != 0 {
		r.checksum = 2 * uint8(link>>pcapChecksumShift)
	}
	in.Skip(pcapFileHeaderSize)
	return nil
}

// Facts implements [Reader]. A pcap file has none.
func (r *pcapReader) Facts() Facts { return Facts{} }

// Next implements [Reader].
func (r *pcapReader) Next(record *Record) error {
	data, err := need(r.in, r.headerSize)
	if err != nil {
		return err
	}
	captured := r.order.uint32(data[pcapCapturedAt:])
	wire := r.order.uint32(data[pcapWireAt:])
	// Before version 2.3 the two lengths stand in the other order. Files of 2.3 itself come in both orders.
	if r.minorVersion < 3 || r.minorVersion == 3 && captured > wire {
		captured, wire = wire, captured
	}
	if captured > MaxRecord {
		return damaged("the record claims %d bytes, above the limit of %d", captured, MaxRecord)
	}
	size := r.headerSize + int(captured)
	if len(data) < size {
		if data, err = need(r.in, size); err != nil {
			return err
		}
	}
	seconds := int64(r.order.uint32(data[pcapSecondsAt:]))
	ticks := int64(r.order.uint32(data[pcapFractionAt:]))
	record.Time = traces.Time(seconds*1e9 + ticks*r.tick)
	record.Data = data[r.headerSize:size]
	record.LinkType = r.linkType
	record.Checksum = r.checksum
	r.in.Skip(size)
	return record.setWire(wire)
}
