package traces

import "io"

// Stream is a source of packets, in time order unless it says otherwise.
type Stream interface {
	// Read fills the start of batch, which the caller owns and which is not
	// empty. It returns at least one packet and no error, or none and an
	// error, which is [io.EOF] at the end.
	Read(batch []Packet) (int, error)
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
		if err != nil {
			return err
		}
		if err := visit(batch[:n]); err != nil {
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

// countOrEOF is the result of a Read that has found n packets.
func countOrEOF(n int) (int, error) {
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

// cursor reads a stream one packet at a time.
type cursor struct {
	source  Stream // nil once it has ended
	buffer  []Packet
	pending []Packet // the part of buffer that is not yet used
}

// fill makes sure that a packet is pending, and reports false if the stream has ended or failed.
func (c *cursor) fill() (bool, error) {
	if len(c.pending) > 0 || c.source == nil {
		return len(c.pending) > 0, nil
	}
	n, err := c.source.Read(c.buffer)
	c.pending = c.buffer[:n]
	if err == io.EOF {
		c.source = nil
		return n > 0, nil
	}
	return n > 0, err
}
