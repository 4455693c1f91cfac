package traces

import (
	"encoding/binary"
	"fmt"
	"io"
	"os"
)

const (
	spoolMemory     = 1 << 20 // bytes kept in memory before a file is needed
	runReadSize     = 8 << 10
	maxEncodedBytes = 3 * binary.MaxVarintLen64
)

// runStore holds sorted runs of packets as variable-length numbers: first in a file, the rest in memory.
type runStore struct {
	file    *os.File
	flushed int64
	memory  []byte
	runs    []run
	last    Time
}

type run struct {
	start, end int64
	first      Time
}

// write adds sorted packets, to the last run if they can follow it.
func (s *runStore) write(packets []Packet) error {
	if len(packets) == 0 {
		return nil
	}
	if first := packets[0].Time; len(s.runs) == 0 || first < s.last {
		s.runs = append(s.runs, run{start: s.size(), first: first})
		s.last = first
	}
	memory, last := s.memory, s.last
	for _, p := range packets {
		memory = binary.AppendUvarint(memory, uint64(p.Time-last))
		memory = binary.AppendUvarint(memory, uint64(p.Flow))
		memory = binary.AppendUvarint(memory, uint64(p.Bytes))
		last = p.Time
	}
	s.memory, s.last = memory, last
	s.runs[len(s.runs)-1].end = s.size()
	if len(s.memory) < spoolMemory {
		return nil
	}
	if err := s.flush(); err != nil {
		return fmt.Errorf("cannot keep the trace in a temporary file: %w; set TMPDIR to a folder with room", err)
	}
	return nil
}

func (s *runStore) size() int64 { return s.flushed + int64(len(s.memory)) }

func (s *runStore) flush() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "fairtail-spool-*"); err != nil {
			return err
		}
		// Where an open file can lose its name, not even a crash leaves it behind.
		_ = os.Remove(s.file.Name())
	}
	_, err = s.file.Write(s.memory)
	s.flushed, s.memory = s.size(), s.memory[:0]
	return err
}

func (s *runStore) readAt(into []byte, offset int64) error {
	if inFile := min(s.flushed-offset, int64(len(into))); inFile > 0 {
		if _, err := s.file.ReadAt(into[:inFile], offset); err != nil {
			return fmt.Errorf("cannot read the trace back from its temporary file: %w", err)
		}
		into, offset = into[inFile:], offset+inFile
	}
	if len(into) > 0 {
		copy(into, s.memory[offset-s.flushed:])
	}
	return nil
}

func (s *runStore) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}

func (s *runStore) read(runs []run) Stream {
	streams := make([]Stream, len(runs))
	for i, r := range runs {
		streams[i] = &runReader{store: s, rest: r, buffer: make([]byte, min(runReadSize, r.end-r.start))}
	}
	return Merge(streams...)
}

type runReader struct {
	store   *runStore
	rest    run // what is not yet in the buffer; first is the latest time decoded
	buffer  []byte
	pending []byte
}

func (r *runReader) refill() error {
	kept := copy(r.buffer, r.pending)
	more := min(int64(len(r.buffer)-kept), r.rest.end-r.rest.start)
	r.pending = r.buffer[:int64(kept)+more]
	r.rest.start += more
	return r.store.readAt(r.pending[kept:], r.rest.start-more)
}

func (r *runReader) Read(batch []Packet) (int, error) {
	if len(r.pending) <= maxEncodedBytes {
		if err := r.refill(); err != nil {
			return 0, err
		}
	}
	reserve := maxEncodedBytes
	if r.rest.start == r.rest.end {
		reserve = 0
	}
	data, time, n := r.pending, r.rest.first, 0
	for ; n < len(batch) && len(data) > reserve; n++ {
		gap, a := binary.Uvarint(data)
		flow, b := binary.Uvarint(data[a:])
		bytes, c := binary.Uvarint(data[a+b:])
		data, time = data[a+b+c:], time+Time(gap)
		batch[n] = Packet{Time: time, Flow: int32(flow), Bytes: int32(bytes)}
	}
	r.pending, r.rest.first = data, time
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}
