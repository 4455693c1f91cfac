package tracefile

import "sync"

// With several cores a file is read in three steps at once: one reads and hashes its bytes, one finds the packets in
// them, and one spools those.

// source is an [io.Reader], or a [traces.Stream].
type source[T any] interface {
	Read(into []T) (int, error)
}

// These keep the hand-overs rare, so that no step waits often for another.
const (
	chunksAhead  = 16
	chunkBytes   = 256 << 10
	chunkPackets = 8 << 10
)

// ahead reads a source on a goroutine of its own, a few chunks ahead of its caller.
type ahead[T any] struct {
	filled  chan chunk[T]
	emptied chan []T
	stopped chan struct{}
	running sync.WaitGroup
	current chunk[T]
}

type chunk[T any] struct {
	room, unread []T
	err          error // that comes after the items
}

// readAhead starts to read. The caller calls stop, before it uses the source or anything that this changes.
func readAhead[T any](from source[T], size int) *ahead[T] {
	a := &ahead[T]{
		filled:  make(chan chunk[T], chunksAhead),
		emptied: make(chan []T, chunksAhead),
		stopped: make(chan struct{}),
	}
	for range chunksAhead {
		a.emptied <- nil // A chunk's memory is made when it is first needed, so a short file takes little.
	}
	a.running.Go(func() { a.run(from, size) })
	return a
}

func (a *ahead[T]) run(from source[T], size int) {
	for c := (chunk[T]{}); c.err == nil; {
		select {
		case c.room = <-a.emptied:
		case <-a.stopped:
			return
		}
		if c.room == nil {
			c.room = make([]T, size)
		}
		var n int
		n, c.err = from.Read(c.room)
		c.unread = c.room[:n]
		a.filled <- c // This has room for all chunks.
	}
}

// Read gives what the source gave, in the same order.
func (a *ahead[T]) Read(into []T) (int, error) {
	for len(a.current.unread) == 0 {
		if a.current.err != nil {
			return 0, a.current.err
		}
		if a.current.room != nil {
			a.emptied <- a.current.room
		}
		a.current = <-a.filled
	}
	n := copy(into, a.current.unread)
	a.current.unread = a.current.unread[n:]
	return n, nil
}

// stop waits for the read that is under way. Nothing may be read afterward.
func (a *ahead[T]) stop() {
	close(a.stopped)
	a.running.Wait()
}
