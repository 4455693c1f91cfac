// Package traces holds packets and streams of them.
//
// A [Stream] hands out packets in batches, as an [io.Reader] hands out bytes,
// so that a trace of any length passes through fixed memory. Streams are built
// from one another: [Merge] interleaves several by time, [Segment] cuts video
// frames into packets, and a [Spool] keeps a trace on disk, in time order, to
// be read again.
package traces

import (
	"io"
	"math"
)

// Time is a timestamp in nanoseconds: since 1970 for a capture, else since whatever the trace calls 0.
type Time int64

// NoTime is the time of a packet that has none. Such a packet can be counted by a [Census], but not replayed.
const NoTime Time = math.MinInt64

// SecondsSince returns t − earlier. The difference is taken before it is
// rounded, so it is as exact this year as in 1970.
func (t Time) SecondsSince(earlier Time) float64 { return float64(t-earlier) / 1e9 }

// Instant is a moment that need not fall on a whole nanosecond, such as a departure.
type Instant struct {
	Base  Time
	After float64 // seconds after Base
}

// SecondsSince returns i − earlier.
func (i Instant) SecondsSince(earlier Instant) float64 {
	return i.Base.SecondsSince(earlier.Base) + (i.After - earlier.After)
}

// Rate is a data rate in bytes per second.
type Rate float64

// Size is an amount of data in bytes.
type Size int64

// Packet is a packet, or a whole video frame before [Segment] has cut it.
type Packet struct {
	Time  Time
	Flow  int32 // flows are numbered from 0
	Bytes int32 // length on the wire
}

// Departure is a packet that has left a system, or was dropped by it.
type Departure struct {
	Packet
	Index int64   // from 0, in arrival order
	Delay float64 // seconds from its arrival until its last bit has left, or [Dropped]
}

// Dropped is the delay of a packet that was lost.
const Dropped = -1.0

// Stream is a source of packets, in time order unless it says otherwise.
type Stream interface {
	// Read fills the start of batch, which the caller owns and which is not
	// empty. It returns at least one packet and no error, or none and an
	// error, which is [io.EOF] at the end.
	Read(batch []Packet) (int, error)
}

// Phases is a source of fluid, whose rate is constant for a while and then changes.
type Phases interface {
	// Next returns the next rate, and how many seconds it lasts, which may be +Inf.
	Next() (rate Rate, seconds float64)
}

// StreamFunc makes a [Stream] of a function.
type StreamFunc func(batch []Packet) (int, error)

// Read implements [Stream].
func (f StreamFunc) Read(batch []Packet) (int, error) { return f(batch) }

// FromSlice returns a stream of the given packets.
func FromSlice(packets []Packet) Stream {
	return StreamFunc(func(batch []Packet) (int, error) {
		n := copy(batch, packets)
		packets = packets[n:]
		return countOrEOF(n)
	})
}

// batchSize keeps a batch in the processor's first cache.
const batchSize = 1024

// Each calls visit with one batch after another until the stream ends or
// either fails. The batch is only valid during the call.
func Each(s Stream, visit func(batch []Packet) error) error {
	batch := make([]Packet, batchSize)
	for {
		n, err := s.Read(batch)
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = visit(batch[:n])
		}
		if err != nil {
			return err
		}
	}
}

// Map returns s with edit called on each batch, which it may read or change in place.
func Map(s Stream, edit func(batch []Packet)) Stream {
	return StreamFunc(func(batch []Packet) (int, error) {
		n, err := s.Read(batch)
		edit(batch[:n])
		return n, err
	})
}

func countOrEOF(n int) (int, error) {
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

// cursor reads a stream one packet at a time.
type cursor struct {
	source  Stream
	buffer  []Packet
	pending []Packet
}

// fill makes sure that a packet is pending, and reports false if the stream has ended or failed.
func (c *cursor) fill() (bool, error) {
	if len(c.pending) > 0 || c.source == nil {
		return len(c.pending) > 0, nil
	}
	n, err := c.source.Read(c.buffer)
	c.pending = c.buffer[:n]
	if err == io.EOF {
		c.source, err = nil, nil
	}
	return n > 0, err
}
