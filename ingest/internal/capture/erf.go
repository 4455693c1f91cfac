package capture

import (
	"bytes"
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
	erfFlagsAt    = 9
	erfSizeAt     = 10 // the length of the record, with its header
	erfLossesAt   = 12 // how many packets the card lost before this one; the coloured types have their colour here
	erfWireAt     = 14
	erfHeaderSize = 16

	// erfExtended is set in the type, and in the first byte of an extension header, if an extension header follows.
	erfExtended      = 0x80
	erfExtensionSize = 8
	// erfEthernetPadding is the number of bytes between the headers and an Ethernet frame.
	erfEthernetPadding = 2
	// erfEthernetChecksum is the size of the check sequence, which a card counts in each Ethernet frame.
	erfEthernetChecksum = 4
	// erfPortMask selects the flags that number the card's port.
	erfPortMask = 0x03
)

// The types of record. POS is packet over SONET. The coloured types also hold a result of the card's own filters.
const (
	erfPOS               = 1
	erfEthernet          = 2
	erfColorPOS          = 10
	erfColorEthernet     = 11
	erfDSMColorPOS       = 15
	erfDSMColorEthernet  = 16
	erfColorMultichannel = 17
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

// linkERF is the link type of ERF records in a pcap or pcapng file, and of those whose content is not decoded.
const linkERF = 197

// erfReader reads an ERF file.
type erfReader struct {
	in      *window.Window
	records int64
	drops   Drops
}

// Facts implements [Reader].
func (r *erfReader) Facts() Facts { return Facts{Drops: r.drops} }

func erfType(header []byte) byte { return header[erfTypeAt] &^ erfExtended }

func erfSize(header []byte) int { return int(binary.BigEndian.Uint16(header[erfSizeAt:])) }

// isERFRecord reports whether a header has a known type and a possible length.
func isERFRecord(header []byte) bool {
	kind := erfType(header)
	known := kind >= erfFirstType && kind <= erfLastType || kind == erfPadding
	return known && erfSize(header) >= erfHeaderSize
}

// isERF reports whether head starts with a chain of ERF records, since the format has no magic number.
// It also wants one record that cannot be text.
func isERF(head []byte) bool {
	const enoughRecords = 16
	records := 0
	sawNoText := false
	for len(head) >= erfHeaderSize && records < enoughRecords {
		if !isERFRecord(head) {
			return false
		}
		size := erfSize(head)
		sawNoText = sawNoText || isNoText(head[:min(size, len(head))])
		if size > len(head) {
			return sawNoText && records >= 2
		}
		head = head[size:]
		records++
	}
	// One record is enough only if it is the whole file.
	return sawNoText && (records >= 2 || len(head) == 0)
}

// isNoText reports whether a record holds an IP packet, or counts no losses: text has no two zero bytes in a row.
func isNoText(data []byte) bool {
	if binary.BigEndian.Uint16(data[erfLossesAt:]) == 0 {
		return true
	}
	var record Record
	record.fromERF(data)
	var headers decode.Headers
	headers.Packet(record.LinkType, record.Data)
	return headers.IsIP() && headers.Length <= record.Wire && bytes.IndexByte(data, 0) >= 0
}

func holdsPacket(header []byte) bool {
	kind := erfType(header)
	return kind != erfMetadata && kind != erfPadding
}

// erfLosses returns how many packets the card lost before a record.
func erfLosses(header []byte) uint64 {
	switch erfType(header) {
	case erfColorPOS, erfColorEthernet, erfDSMColorPOS, erfDSMColorEthernet,
		erfColorMultichannel, erfColorHashPOS, erfColorHashEthernet:
		return 0
	}
	return uint64(binary.BigEndian.Uint16(header[erfLossesAt:]))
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
		if holdsPacket(data) {
			r.records++
			r.drops.add(erfLosses(data), r.records)
			record.fromERF(data[:size])
			return nil
		}
	}
}

// erfInPcap reads a pcap file whose packets are ERF records.
type erfInPcap struct {
	pcap    *pcapReader
	records int64
	drops   Drops
}

// Facts implements [Reader].
func (r *erfInPcap) Facts() Facts { return Facts{Drops: r.drops} }

// Next implements [Reader].
func (r *erfInPcap) Next(record *Record) error {
	for {
		*record = Record{}
		if err := r.pcap.Next(record); err != nil {
			return err
		}
		r.records++
		if record.unwrapERF(&r.drops, r.records) {
			return nil
		}
	}
}

// unwrapERF replaces an ERF record in another file's packet with what it holds. It reports false if that is no packet.
func (r *Record) unwrapERF(drops *Drops, number int64) bool {
	data, outerTime := r.Data, r.Time
	if len(data) < erfHeaderSize {
		return true // It stays undecoded.
	}
	if !holdsPacket(data) {
		return false
	}
	drops.add(erfLosses(data), number)
	outerInterface, numbered := r.Interface, r.HasInterface
	r.fromERF(data)
	// A pcapng file has its own number for each port of each card.
	if numbered {
		r.Interface = outerInterface
	}
	// The record's own time is finer than pcap's microseconds. Where it is another time, the file was edited.
	const microsecond = 1000
	if r.Time < outerTime-microsecond || r.Time > outerTime+microsecond {
		r.Time = outerTime
	}
	return true
}

// fromERF fills in r from an ERF record.
func (r *Record) fromERF(data []byte) {
	seconds := uint64(binary.LittleEndian.Uint32(data[erfSecondsAt:]))
	fraction := uint64(binary.LittleEndian.Uint32(data[erfFractionAt:]))
	nanoseconds := (fraction*1e9 + 1<<31) >> 32 // fraction × 10^9 / 2^32, rounded to the nearest
	r.Time = traces.Time(seconds*1e9 + nanoseconds)
	r.Wire = int32(binary.BigEndian.Uint16(data[erfWireAt:]))
	r.Interface = uint32(data[erfFlagsAt] & erfPortMask)
	r.HasInterface = true
	r.Checksum = 0

	at := erfHeaderSize
	extended := data[erfTypeAt]&erfExtended != 0
	for extended && at < len(data) {
		extended = data[at]&erfExtended != 0
		at += erfExtensionSize
	}
	switch erfType(data) {
	case erfEthernet, erfColorEthernet, erfDSMColorEthernet, erfColorHashEthernet:
		r.LinkType = decode.LinkEthernet
		r.Checksum = erfEthernetChecksum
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
