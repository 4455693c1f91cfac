package capture

import (
	"encoding/binary"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// A file in Endace's Extensible Record Format (ERF) is a chain of records, with no file header.
// The layout is that of Endace's "ERF Types Reference Guide".

// The record header. Its timestamp is little-endian, and its other fields are big-endian.
const (
	erfFractionAt = 0 // in units of 2^-32 s
	erfSecondsAt  = 4
	erfTypeAt     = 8
	erfSizeAt     = 10 // the length of the record, with its header
	erfLossesAt   = 12 // how many packets the card lost before this one
	erfWireAt     = 14
	erfHeaderSize = 16

	// erfExtended is set in the type, and in the first byte of an extension header, if an extension header follows.
	erfExtended      = 0x80
	erfExtensionSize = 8
	// erfEthernetPadding is the number of bytes between the headers and an Ethernet frame.
	erfEthernetPadding = 2
)

// The types of record. POS is packet over SONET. The coloured types also hold a result of the card's own filters.
const (
	erfPOS               = 1
	erfEthernet          = 2
	erfColorPOS          = 10
	erfColorEthernet     = 11
	erfDSMColorPOS       = 15
	erfDSMColorEthernet  = 16
	erfColorHashPOS      = 19
	erfColorHashEthernet = 20
	erfIPv4              = 22
	erfIPv6              = 23
	erfMetadata          = 27
	erfPadding           = 48

	// All types but erfPadding lie in this range.
	erfFirstType = 1
	erfLastType  = 29
)

// linkERF is the link type of the records whose content is not decoded.
const linkERF = 197

// erfReader reads an ERF file.
type erfReader struct{ in *window.Window }

func erfType(header []byte) byte { return header[erfTypeAt] &^ erfExtended }

func erfSize(header []byte) int { return int(binary.BigEndian.Uint16(header[erfSizeAt:])) }

// isERFRecord reports whether a header has a known type and a possible length.
func isERFRecord(header []byte) bool {
	kind := erfType(header)
	known := kind >= erfFirstType && kind <= erfLastType || kind == erfPadding
	return known && erfSize(header) >= erfHeaderSize
}

// isERF reports whether head starts with a chain of ERF records, since the format has no magic number.
// It also wants a record with a loss counter of 0. That keeps out text, which has no two zero bytes in a row.
func isERF(head []byte) bool {
	const enoughRecords = 16
	records := 0
	sawNoLosses := false
	for len(head) >= erfHeaderSize && records < enoughRecords {
		if !isERFRecord(head) {
			return false
		}
		if binary.BigEndian.Uint16(head[erfLossesAt:]) == 0 {
			sawNoLosses = true
		}
		if erfSize(head) > len(head) {
			return sawNoLosses && records >= 2
		}
		head = head[erfSize(head):]
		records++
	}
	// One record is enough only if it is the whole file.
	return sawNoLosses && (records >= 2 || len(head) == 0)
}

// Next implements [Reader]. It skips the records that hold no packet.
func (r *erfReader) Next(record *Record) error {
	for {
		data, err := need(r.in, erfHeaderSize)
		if err != nil {
			return err
		}
		if !isERFRecord(data) {
			return damaged("an ERF record has type %d and length %d", erfType(data), erfSize(data))
		}
		size := erfSize(data)
		if data, err = need(r.in, size); err != nil {
			return err
		}
		r.in.Skip(size)
		if kind := erfType(data); kind != erfMetadata && kind != erfPadding {
			record.fromERF(data[:size])
			return nil
		}
	}
}

// fromERF fills in r from a whole ERF record.
func (r *Record) fromERF(data []byte) {
	seconds := uint64(binary.LittleEndian.Uint32(data[erfSecondsAt:]))
	fraction := uint64(binary.LittleEndian.Uint32(data[erfFractionAt:]))
	nanoseconds := (fraction*1e9 + 1<<31) >> 32 // fraction × 10^9 / 2^32, rounded to the nearest
	r.Time = traces.Time(seconds*1e9 + nanoseconds)
	r.Wire = int32(binary.BigEndian.Uint16(data[erfWireAt:]))

	at := erfHeaderSize
	extended := data[erfTypeAt]&erfExtended != 0
	for extended && at < len(data) {
		extended = data[at]&erfExtended != 0
		at += erfExtensionSize
	}
	switch erfType(data) {
	case erfEthernet, erfColorEthernet, erfDSMColorEthernet, erfColorHashEthernet:
		r.LinkType = decode.LinkEthernet
		at += erfEthernetPadding
	case erfPOS, erfColorPOS, erfDSMColorPOS, erfColorHashPOS:
		r.LinkType = decode.LinkPPPSerial
	case erfIPv4, erfIPv6:
		r.LinkType = decode.LinkRaw
	default:
		r.LinkType = linkERF
	}
	// A record may be padded beyond the end of its packet.
	packet := data[min(at, len(data)):]
	r.Data = packet[:min(len(packet), int(r.Wire))]
}
