package capture

import (
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

const (
	pcapMicroseconds = 0xa1b2c3d4
	pcapNanoseconds  = 0xa1b23c4d
	pcapModified     = 0xa1b2cd34 // Kuznetzov's, with 8 more bytes in each record's header
	pcapFileHeader   = 24
)

type pcapReader struct {
	in       *window.Window
	order    byteOrder
	tick     int64 // nanoseconds
	header   int   // bytes in a record's header
	linkType uint16
	minor    uint16
}

func recognisePcap(head []byte) *pcapReader {
	for _, order := range []byteOrder{{big: false}, {big: true}} {
		switch order.uint32(head) {
		case pcapMicroseconds:
			return &pcapReader{order: order, tick: 1000, header: 16}
		case pcapNanoseconds:
			return &pcapReader{order: order, tick: 1, header: 16}
		case pcapModified:
			return &pcapReader{order: order, tick: 1000, header: 24}
		}
	}
	return nil
}

func (r *pcapReader) open(in *window.Window) error {
	header, err := need(in, pcapFileHeader)
	if err != nil {
		return err
	}
	r.in, r.minor = in, r.order.uint16(header[6:])
	if major := r.order.uint16(header[4:]); major != 2 {
		return fmt.Errorf("pcap version %d.%d is unknown; convert the file with editcap", major, r.minor)
	}
	// The field's upper half tells of frame check sequences, not of the link type.
	r.linkType = uint16(r.order.uint32(header[20:]))
	in.Skip(pcapFileHeader)
	return nil
}

func (r *pcapReader) Next(record *Record) error {
	data, err := need(r.in, r.header)
	if err != nil {
		return err
	}
	captured, wire := r.order.uint32(data[8:]), r.order.uint32(data[12:])
	// The two lengths changed places during version 2.3.
	if r.minor < 3 || r.minor == 3 && captured > wire {
		captured, wire = wire, captured
	}
	if captured > MaxRecord {
		return damaged("the record claims %d bytes, above the limit of %d", captured, MaxRecord)
	}
	size := r.header + int(captured)
	if len(data) < size {
		if data, err = need(r.in, size); err != nil {
			return err
		}
	}
	record.Time = traces.Time(int64(r.order.uint32(data))*1e9 + int64(r.order.uint32(data[4:]))*r.tick)
	record.Data, record.LinkType = data[r.header:size], r.linkType
	r.in.Skip(size)
	return record.setWire(wire)
}
