// Package pcapout writes pcap and pcapng files with timestamps in nanoseconds.
//
// gopacket's own writers would not do. They cut a link type to one byte, and they refuse
// a packet whose captured length is above its length on the wire, which real captures have.
package pcapout

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/traces"
)

const bufferSize = 256 << 10

// Everything is written as little-endian words of 32 bits. Where a format
// has two fields of 16 bits in a row, the first is the low half of a word.

// The fields of a pcap file's header.
const (
	pcapNanosecondMagic = 0xa1b23c4d
	pcapVersion         = 2 | 4<<16 // 2.4
	pcapSnapLength      = 262144    // tcpdump's default

	// The link type's field also has the size of each frame's check sequence, in words of 2 bytes.
	pcapHasChecksum   = 1 << 26
	pcapChecksumShift = 28
)

// The fields of pcapng's blocks. A block starts with its type and its size, and ends with its size again.
const (
	sectionBlock   = 0x0a0d0d0a
	sectionSize    = 28
	byteOrderMagic = 0x1a2b3c4d
	pcapngVersion  = 1              // 1.0
	unknownLength  = math.MaxUint32 // each half of a section's length

	interfaceBlock   = 1
	interfaceFixed   = 20 // its size without options
	noSnapLength     = 0
	resolutionOption = 9 | 1<<16  // if_tsresol, with a value of one byte
	nanoseconds      = 9          // that value: times count 10^-9 s
	checksumOption   = 13 | 1<<16 // if_fcslen, which Wireshark takes in bytes
	endOfOptions     = 0

	packetBlock     = 6  // an enhanced packet block
	emptyPacketSize = 32 // without the packet's bytes
)

// Link is what a file says of all packets of an interface.
type Link struct {
	Type     uint16
	Checksum uint8 // how many bytes of frame check sequence end each frame
}

// LinkOf returns the link of a record.
func LinkOf(record ingest.Record) Link { return Link{Type: record.LinkType, Checksum: record.Checksum} }

// Writer writes one file.
type Writer struct {
	out    *bufio.Writer
	pcapng bool
	links  []Link // In pcapng, each has an interface with the same index.
	block  []byte // reused for each packet
}

// New starts a file for packets of the given links, of which pcap can hold only one.
func New(out io.Writer, pcapng bool, links []Link) (*Writer, error) {
	var header []byte
	switch {
	case pcapng:
		header = pcapngHeader(links)
	case len(links) == 1:
		header = pcapHeader(links[0])
	default:
		return nil, errors.New("the packets have several link types, or only some have a checksum, " +
			"and pcap holds only one kind; give a name that ends in .pcapng")
	}
	w := &Writer{out: bufio.NewWriterSize(out, bufferSize), pcapng: pcapng, links: links}
	_, err := w.out.Write(header)
	return w, err
}

func pcapHeader(link Link) []byte {
	const reserved = 0
	field := uint32(link.Type)
	if link.Checksum > 0 {
		field |= pcapHasChecksum | uint32(link.Checksum/2)<<pcapChecksumShift
	}
	return appendWords(nil, pcapNanosecondMagic, pcapVersion, reserved, reserved, pcapSnapLength, field)
}

func pcapngHeader(links []Link) []byte {
	header := appendWords(nil,
		sectionBlock, sectionSize, byteOrderMagic, pcapngVersion, unknownLength, unknownLength, sectionSize)
	for _, link := range links {
		options := appendWords(nil, resolutionOption, nanoseconds)
		if link.Checksum > 0 {
			options = appendWords(options, checksumOption, uint32(link.Checksum))
		}
		options = appendWords(options, endOfOptions)
		size := uint32(interfaceFixed + len(options))
		header = appendWords(header, interfaceBlock, size, uint32(link.Type), noSnapLength)
		header = append(header, options...)
		header = appendWords(header, size)
	}
	return header
}

func appendWords(to []byte, words ...uint32) []byte {
	for _, word := range words {
		to = binary.LittleEndian.AppendUint32(to, word)
	}
	return to
}

// Write adds a packet. Its link must be one of those that were given to [New].
func (w *Writer) Write(time traces.Time, record ingest.Record) error {
	switch {
	case w.pcapng:
		w.block = w.appendPcapng(w.block[:0], time, record)
	case time < 0 || time/1e9 > math.MaxUint32:
		return errors.New("pcap holds only times from 1970 to 2106; give a name that ends in .pcapng")
	default:
		w.block = appendPcap(w.block[:0], time, record)
	}
	_, err := w.out.Write(w.block)
	return err
}

func appendPcap(to []byte, time traces.Time, record ingest.Record) []byte {
	to = appendWords(to, uint32(time/1e9), uint32(time%1e9), uint32(len(record.Data)), uint32(record.Wire))
	return append(to, record.Data...)
}

func (w *Writer) appendPcapng(to []byte, time traces.Time, record ingest.Record) []byte {
	captured := uint32(len(record.Data))
	padding := -captured & 3 // up to a whole word
	size := emptyPacketSize + captured + padding
	interfaceID := uint32(slices.Index(w.links, LinkOf(record)))

	to = appendWords(to, packetBlock, size, interfaceID, uint32(time>>32), uint32(time), captured, uint32(record.Wire))
	to = append(to, record.Data...)
	to = append(to, "\x00\x00\x00"[:padding]...)
	return appendWords(to, size)
}

// Flush completes the file.
func (w *Writer) Flush() error { return w.out.Flush() }
