// Package window reads a stream through a buffer that callers look into, without copying.
package window

import (
	"io"
	"slices"
)

// initialSize fits the processor's second cache, and still makes system calls rare.
const initialSize = 128 << 10

// Window is like a [bufio.Reader] whose buffer grows. It grows only when it is
// full of real data, so a wrong length field cannot make it allocate.
type Window struct {
	source     io.Reader
	buffer     []byte
	start, end int
	err        error
}

// New returns a window on source.
func New(source io.Reader) *Window {
	return &Window{source: source, buffer: make([]byte, initialSize)}
}

// Over returns a window on data that is all in memory. It is never written to.
func Over(data []byte) *Window { return &Window{buffer: data, end: len(data), err: io.EOF} }

// Peek returns all that is buffered, which is at least n bytes unless the stream
// has ended or failed. It is valid until the next Peek or Read.
func (w *Window) Peek(n int) []byte {
	if w.end-w.start < n {
		w.fill(n)
	}
	return w.buffer[w.start:w.end]
}

func (w *Window) fill(n int) {
	if w.err != nil {
		return
	}
	w.start, w.end = 0, copy(w.buffer, w.buffer[w.start:w.end])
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

// Err returns why Peek came short, or nil if the stream just ended.
func (w *Window) Err() error {
	if w.err == io.EOF {
		return nil
	}
	return w.err
}

// Read implements [io.Reader].
func (w *Window) Read(p []byte) (int, error) {
	n := copy(p, w.Peek(1))
	if w.Skip(n); n == 0 && len(p) > 0 {
		return 0, w.err
	}
	return n, nil
}

// ReadByte implements [io.ByteReader], which spares a decompressor a buffer of its own.
func (w *Window) ReadByte() (byte, error) {
	if data := w.Peek(1); len(data) > 0 {
		w.start++
		return data[0], nil
	}
	return 0, w.err
}
