// Package pcapout writes captures with timestamps in nanoseconds.
//
// pcapgo's writers cut link types to a byte, and refuse a packet whose captured length is above that on the wire.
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

const snapLength = 262144

var order = binary.LittleEndian

// Writer writes one file.
type Writer struct {
	out       *bufio.Writer
	pcapng    bool
	linkTypes []uint16
	block     []byte
}

// New starts a file for packets of the given link types, of which pcap can hold only one.
func New(out io.Writer, pcapng bool, linkTypes []uint16) (*Writer, error) {
	w := &Writer{out: bufio.NewWriterSize(out, 256<<10), pcapng: pcapng, linkTypes: linkTypes}
	if !pcapng && len(linkTypes) != 1 {
		return nil, errors.New("the packets have several link types, and pcap holds only one; give a name that ends in .pcapng")
	}
	if !pcapng {
		const nanosecondMagic, version = 0xa1b23c4d, 4<<16 | 2
		_, err := w.out.Write(words(nil, nanosecondMagic, version, 0, 0, snapLength, uint32(linkTypes[0])))
		return w, err
	}
	const section, byteOrder, device, clockUnit, nanoseconds = 0x0a0d0d0a, 0x1a2b3c4d, 1, 1<<16 | 9, 9
	head := words(nil, section, 28, byteOrder, 1, math.MaxUint32, math.MaxUint32, 28)
	for _, linkType := range linkTypes {
		head = words(head, device, 32, uint32(linkType), 0, clockUnit, nanoseconds, 0, 32)
	}
	_, err := w.out.Write(head)
	return w, err
}

func words(to []byte, values ...uint32) []byte {
	for _, value := range values {
		to = order.AppendUint32(to, value)
	}
	return to
}

// Write adds a packet.
func (w *Writer) Write(time traces.Time, record ingest.Record) error {
	captured := uint32(len(record.Data))
	if w.pcapng {
		const packet = 6
		padding := -captured & 3
		size, device := 32+captured+padding, uint32(slices.Index(w.linkTypes, record.LinkType))
		w.block = append(words(w.block[:0], packet, size, device, uint32(time>>32), uint32(time), captured, uint32(record.Wire)), record.Data...)
		w.block = words(append(w.block, "\x00\x00\x00"[:padding]...), size)
	} else if time < 0 || time/1e9 > math.MaxUint32 {
		return errors.New("pcap holds only times from 1970 to 2106; give a name that ends in .pcapng")
	} else {
		w.block = append(words(w.block[:0], uint32(time/1e9), uint32(time%1e9), captured, uint32(record.Wire)), record.Data...)
	}
	_, err := w.out.Write(w.block)
	return err
}

// Flush completes the file.
func (w *Writer) Flush() error { return w.out.Flush() }
