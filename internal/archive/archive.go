// Package archive keeps the bytes of captured packets in a temporary file while they are replayed,
// so that they can be written out again when they leave the link.
//
// A [traces.Packet] has no room for those bytes, nor for a pointer to them. So each real packet gets
// a stand-in, called a place: a packet with the same time, whose flow and size together hold an offset
// in the file. The places are sorted, looped and merged exactly as the real packets are, and so
// the nth place always belongs to the nth packet.
//
// [Archive.Add] stores packets, [Archive.TakePlaces] gives their places, and [Archive.Record] looks one up.
package archive

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/traces"
)

// The file is a row of entries. Each is a header with these fields, and then the captured bytes.
const (
	timeAt     = 0
	wireAt     = 8
	capturedAt = 12
	linkTypeAt = 16
	checksumAt = 18
	headerSize = 19

	// noRecord as a captured length marks a segment of a split packet that is not its last.
	noRecord = math.MaxUint32
)

var order = binary.LittleEndian

const bufferSize = 256 << 10

// lowBits is how many bits of an offset go into a place's size, which must not be negative. The rest go into its flow.
const lowBits = 31

func placeOf(time traces.Time, offset int64) traces.Packet {
	return traces.Packet{Time: time, Flow: int32(offset >> lowBits), Bytes: int32(offset & (1<<lowBits - 1))}
}

func offsetOf(place traces.Packet) int64 { return int64(place.Flow)<<lowBits | int64(place.Bytes) }

// entrySize returns the size of the entry that starts with this header.
func entrySize(header []byte) int64 {
	captured := order.Uint32(header[capturedAt:])
	if captured == noRecord {
		return headerSize
	}
	return headerSize + int64(captured)
}

// Archive is the temporary file. It is not safe for concurrent use.
type Archive struct {
	file    *os.File
	out     *bufio.Writer
	size    int64 // of all entries
	taken   int64 // the size of those whose places have been taken
	scratch []byte
	links   []pcapout.Link
}

// New returns an empty archive.
func New() (*Archive, error) {
	file, err := os.CreateTemp("", "fairtail-archive-*")
	if err != nil {
		return nil, fault(err)
	}
	// Without a name, the file is not left behind even by a crash. Windows refuses this, so Close tries again.
	_ = os.Remove(file.Name())
	return &Archive{file: file, out: bufio.NewWriterSize(file, bufferSize), scratch: make([]byte, 2048)}, nil
}

func fault(err error) error {
	return fmt.Errorf("cannot keep the packets' bytes in a temporary file: %w; set TMPDIR to a folder with room", err)
}

// Add stores a packet. It serves as [ingest.Options.Observe], which cannot fail.
// The writer keeps its first error, and the stream from TakePlaces reports it.
func (a *Archive) Add(time traces.Time, _ int32, record *ingest.Record) {
	captured := uint32(noRecord)
	if record == nil {
		record = &ingest.Record{}
	} else {
		captured = uint32(len(record.Data))
		if link := pcapout.LinkOf(*record); !slices.Contains(a.links, link) {
			a.links = append(a.links, link)
		}
	}
	header := a.scratch[:headerSize]
	order.PutUint64(header[timeAt:], uint64(time))
	order.PutUint32(header[wireAt:], uint32(record.Wire))
	order.PutUint32(header[capturedAt:], captured)
	order.PutUint16(header[linkTypeAt:], record.LinkType)
	header[checksumAt] = record.Checksum
	_, _ = a.out.Write(header)
	_, _ = a.out.Write(record.Data)
	a.size += headerSize + int64(len(record.Data))
}

// Links returns the kinds of link of the packets so far, in order of appearance.
func (a *Archive) Links() []pcapout.Link { return a.links }

// TakePlaces returns the places of the packets added since the last call, in the order they were added.
func (a *Archive) TakePlaces() traces.Stream {
	start := a.taken
	a.taken = a.size
	err := a.out.Flush()
	entries := io.NewSectionReader(a.file, start, a.size-start)
	return &placeStream{in: bufio.NewReaderSize(entries, bufferSize), offset: start, end: a.size, err: err}
}

// placeStream reads a stretch of entries, and gives the place of each.
type placeStream struct {
	in          *bufio.Reader
	offset, end int64
	err         error
}

func (s *placeStream) Read(batch []traces.Packet) (n int, err error) {
	for s.err == nil && n < len(batch) && s.offset < s.end {
		batch[n], s.err = s.next()
		n++
	}
	switch {
	case s.err != nil:
		return 0, fault(s.err)
	case n == 0:
		return 0, io.EOF
	}
	return n, nil
}

func (s *placeStream) next() (traces.Packet, error) {
	header, err := s.in.Peek(headerSize)
	if err != nil {
		return traces.Packet{}, err
	}
	place := placeOf(traces.Time(order.Uint64(header[timeAt:])), s.offset)
	size := entrySize(header)
	s.offset += size
	_, err = s.in.Discard(int(size))
	return place, err
}

// Record returns the record at a place, which is valid until the next call.
// It returns false for a segment of a split packet that is not its last.
func (a *Archive) Record(place traces.Packet) (ingest.Record, bool, error) {
	const firstTry = 256 // One read is then enough for a capture of only headers.
	offset := offsetOf(place)
	entry, err := a.read(offset, min(firstTry, a.size-offset))
	if err == nil && entrySize(entry) > int64(len(entry)) {
		entry, err = a.read(offset, entrySize(entry))
	}
	if err != nil {
		return ingest.Record{}, false, fault(err)
	}
	if order.Uint32(entry[capturedAt:]) == noRecord {
		return ingest.Record{}, false, nil
	}
	return ingest.Record{
		LinkType: order.Uint16(entry[linkTypeAt:]),
		Wire:     int32(order.Uint32(entry[wireAt:])),
		Data:     entry[headerSize:entrySize(entry)],
		Checksum: entry[checksumAt],
	}, true, nil
}

// read returns bytes of the file in a.scratch.
func (a *Archive) read(offset, size int64) ([]byte, error) {
	a.scratch = slices.Grow(a.scratch[:0], int(size))
	data := a.scratch[:size]
	_, err := a.file.ReadAt(data, offset)
	return data, err
}

// Close frees the file.
func (a *Archive) Close() {
	_ = a.file.Close()
	_ = os.Remove(a.file.Name())
}
