// Package window reads a stream through a buffer that callers look into, without copying.
//
// A reader of records calls [Window.Peek] for as many bytes as it needs, parses them
// where they lie, and then calls [Window.Skip]. Peek without Skip lets the code that
// recognises formats look at the start of a pipe and leave it for the reader.
package window

import (
	"io"
	"slices"
)

// initialSize fits a processor's level 2 cache, and is large enough to make system calls rare.
const initialSize = 128 << 10

// Window is like a [bufio.Reader] whose buffer grows. It grows only when it is
// full of real data, so a wrong length field cannot make it allocate.
type Window struct {
	source     io.Reader
	buffer     []byte
	start, end int   // buffer[start:end] has been read from the source, and not yet skipped
	err        error // the source's first error, which may be io.EOF
}

// New returns a window on source.
func New(source io.Reader) *Window {
	return &Window{source: source, buffer: make([]byte, initialSize)}
}

// Over returns a window on data that is all in memory. The window never writes to data.
func Over(data []byte) *Window { return &Window{buffer: data, end: len(data), err: io.EOF} }

// Peek returns all that is buffered, which is at least n bytes unless the stream
// has ended or failed. The slice is valid until the next Peek or Read.
func (w *Window) Peek(n int) []byte {
	if w.end-w.start < n {
		w.fill(n)
	}
	return w.buffer[w.start:w.end]
}

// fill reads until n bytes are buffered, or the source ends or fails.
func (w *Window) fill(n int) {
	if w.err != nil {
		return
	}
	w.end = copy(w.buffer, w.buffer[w.start:w.end])
	w.start = 0
	for w.end < n && w.err == nil {
		if w.end == len(w.buffer) {
			w.buffer = slices.Grow(w.buffer, w.end)[:2*w.end]
		}
		var read int
		read, w.err = w.source.Read(w.buffer[w.end:])
		w.end += read
	}
}

// Skip moves past n bytes that Peek has returned.
func (w *Window) Skip(n int) { w.start += n }

// Err returns why Peek returned too few bytes, or nil if the stream has simply ended.
func (w *Window) Err() error {
	if w.err == io.EOF {
		return nil
	}
	return w.err
}

// Read implements [io.Reader].
func (w *Window) Read(p []byte) (int, error) {
	n := copy(p, w.Peek(1))
	w.Skip(n)
	if n == 0 && len(p) > 0 {
		return 0, w.err
	}
	return n, nil
}

// ReadByte implements [io.ByteReader], so that a decompressor needs no buffer of its own.
func (w *Window) ReadByte() (byte, error) {
	if data := w.Peek(1); len(data) > 0 {
		w.start++
		return data[0], nil
	}
	return 0, w.err
}
