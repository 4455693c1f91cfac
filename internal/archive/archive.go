// Package archive keeps the bytes of captured packets in a temporary file while they are replayed.
//
// A packet's place in the file travels as the flow and size of a stand-in
// packet, which is sorted, looped and merged exactly as the real one is.
package archive

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/traces"
)

const (
	headerSize = 18 // time, length on the wire, captured length, link type
	// noRecord as a captured length marks a segment of a split packet that is not its last.
	noRecord = 1<<32 - 1
	lowBits  = 31
)

var order = binary.LittleEndian

// Archive is the file.
type Archive struct {
	file        *os.File
	out         *bufio.Writer // it keeps the first error until it is flushed
	size, taken int64
	scratch     []byte
	linkTypes   []uint16
}

// New returns an empty archive.
func New() (*Archive, error) {
	file, err := os.CreateTemp("", "fairtail-archive-*")
	if err != nil {
		return nil, fault(err)
	}
	_ = os.Remove(file.Name()) // where an open file can lose its name, not even a crash leaves it behind
	return &Archive{file: file, out: bufio.NewWriterSize(file, 256<<10), scratch: make([]byte, 2048)}, nil
}

func fault(err error) error {
	return fmt.Errorf("cannot keep the packets' bytes in a temporary file: %w; set TMPDIR to a folder with room", err)
}

// Add is an [ingest.Options.Observe].
func (a *Archive) Add(time traces.Time, _ int32, record *ingest.Record) {
	captured := uint32(noRecord)
	if record == nil {
		record = &ingest.Record{}
	} else if captured = uint32(len(record.Data)); !slices.Contains(a.linkTypes, record.LinkType) {
		a.linkTypes = append(a.linkTypes, record.LinkType)
	}
	header := order.AppendUint32(order.AppendUint64(a.scratch[:0], uint64(time)), uint32(record.Wire))
	_, _ = a.out.Write(order.AppendUint16(order.AppendUint32(header, captured), record.LinkType))
	_, _ = a.out.Write(record.Data)
	a.size += headerSize + int64(len(record.Data))
}

// LinkTypes returns those of the packets so far.
func (a *Archive) LinkTypes() []uint16 { return a.linkTypes }

// TakePlaces returns stand-ins for the packets added since the last call, in the order they were added.
func (a *Archive) TakePlaces() traces.Stream {
	at, end := a.taken, a.size
	a.taken = end
	err := a.out.Flush()
	in := bufio.NewReaderSize(io.NewSectionReader(a.file, at, end-at), 256<<10)
	return traces.StreamFunc(func(batch []traces.Packet) (n int, _ error) {
		for ; err == nil && n < len(batch) && at < end; n++ {
			var header []byte
			if header, err = in.Peek(headerSize); err != nil {
				break
			}
			batch[n] = traces.Packet{Time: traces.Time(order.Uint64(header)), Flow: int32(at >> lowBits), Bytes: int32(at & (1<<lowBits - 1))}
			size := headerSize
			if captured := order.Uint32(header[12:]); captured != noRecord {
				size += int(captured)
			}
			_, err = in.Discard(size)
			at += int64(size)
		}
		if err != nil {
			return 0, fault(err)
		} else if n == 0 {
			return 0, io.EOF
		}
		return n, nil
	})
}

// Record returns what a stand-in stands for, valid until the next call, or false if it has no record.
func (a *Archive) Record(place traces.Packet) (ingest.Record, bool, error) {
	at := int64(place.Flow)<<lowBits | int64(place.Bytes)
	for want := int64(256); ; {
		want = min(want, a.size-at)
		a.scratch = slices.Grow(a.scratch[:0], int(want))
		data := a.scratch[:want]
		if _, err := a.file.ReadAt(data, at); err != nil {
			return ingest.Record{}, false, fault(err)
		}
		captured := order.Uint32(data[12:])
		if captured == noRecord {
			return ingest.Record{}, false, nil
		}
		if want = headerSize + int64(captured); want <= int64(len(data)) {
			return ingest.Record{LinkType: order.Uint16(data[16:]), Wire: int32(order.Uint32(data[8:])), Data: data[headerSize:want]}, true, nil
		}
	}
}

// Close frees the file.
func (a *Archive) Close() {
	_ = a.file.Close()
	_ = os.Remove(a.file.Name())
}
