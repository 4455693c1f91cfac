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
)

// The fields of pcapng's blocks. A block starts with its type and its size, and ends with its size again.
const (
	sectionBlock   = 0x0a0d0d0a
	sectionSize    = 28
	byteOrderMagic = 0x1a2b3c4d
	pcapngVersion  = 1              // 1.0
	unknownLength  = math.MaxUint32 // each half of a section's length

	interfaceBlock   = 1
	interfaceSize    = 32
	noSnapLength     = 0
	resolutionOption = 9 | 1<<16 // if_tsresol, with a value of one byte
	nanoseconds      = 9         // that value: times count 10^-9 s
	endOfOptions     = 0

	packetBlock     = 6  // an enhanced packet block
	emptyPacketSize = 32 // without the packet's bytes
)

// Writer writes one file.
type Writer struct {
	out       *bufio.Writer
	pcapng    bool
	linkTypes []uint16 // In pcapng, each has an interface with the same index.
	block     []byte   // reused for each packet
}

// New starts a file for packets of the given link types, of which pcap can hold only one.
func New(out io.Writer, pcapng bool, linkTypes []uint16) (*Writer, error) {
	var header []byte
	switch {
	case pcapng:
		header = pcapngHeader(linkTypes)
	case len(linkTypes) == 1:
		header = pcapHeader(linkTypes[0])
	default:
		return nil, errors.New(
			"the packets have several link types, and pcap holds only one; give a name that ends in .pcapng")
	}
	w := &Writer{out: bufio.NewWriterSize(out, bufferSize), pcapng: pcapng, linkTypes: linkTypes}
	_, err := w.out.Write(header)
	return w, err
}

func pcapHeader(linkType uint16) []byte {
	const reserved = 0
	return appendWords(nil, pcapNanosecondMagic, pcapVersion, reserved, reserved, pcapSnapLength, uint32(linkType))
}

func pcapngHeader(linkTypes []uint16) []byte {
	header := appendWords(nil,
		sectionBlock, sectionSize, byteOrderMagic, pcapngVersion, unknownLength, unknownLength, sectionSize)
	for _, linkType := range linkTypes {
		header = appendWords(header, interfaceBlock, interfaceSize, uint32(linkType), noSnapLength)
		header = appendWords(header, resolutionOption, nanoseconds, endOfOptions, interfaceSize)
	}
	return header
}

func appendWords(to []byte, words ...uint32) []byte {
	for _, word := range words {
		to = binary.LittleEndian.AppendUint32(to, word)
	}
	return to
}

// Write adds a packet. Its link type must be one of those that were given to [New].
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
	interfaceID := uint32(slices.Index(w.linkTypes, record.LinkType))

	to = appendWords(to, packetBlock, size, interfaceID, uint32(time>>32), uint32(time), captured, uint32(record.Wire))
	to = append(to, record.Data...)
	to = append(to, "\x00\x00\x00"[:padding]...)
	return appendWords(to, size)
}

// Flush completes the file.
func (w *Writer) Flush() error { return w.out.Flush() }
