package tracefile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"
	"runtime"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/traces"
)

// Open opens a file, or for the path "-" standard input, with an error that tells the user what to do.
func Open(path string, stdin io.Reader) (io.ReadCloser, error) {
	if path == "-" {
		if stdin == nil {
			return nil, &ingest.Error{File: path, Err: errors.New("there is no standard input to read; give a file")}
		}
		return io.NopCloser(stdin), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, &ingest.Error{File: path, Err: fmt.Errorf("%w; check the path", errors.Unwrap(err))}
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		_ = file.Close()
		return nil, &ingest.Error{File: path, Err: errors.New("this is a folder; name the files in it")}
	}
	return file, nil
}

// opener opens the files of one trace, one after another.
type opener struct {
	stdin    io.Reader
	hash     hash.Hash                        // nil, or what sees every byte
	ahead    bool                             // the files are read ahead, on other cores
	progress func(stage string, done float64) // or nil

	current io.ReadCloser
	hashed  io.Reader    // the bytes of current, once the hash has seen them
	reading *ahead[byte] // nil, or the same as hashed
}

// hashingOpener returns an opener that computes the SHA-256 of some files.
func (r Reader) hashingOpener(paths ...string) *opener {
	// To stop reading ahead is to wait for a whole chunk, and a pipe may take any time for that.
	mayBePipe := func(path string) bool { return sizeOf(path) == 0 }
	ahead := !r.Serial && runtime.GOMAXPROCS(0) > 1 && !slices.ContainsFunc(paths, mayBePipe)
	return &opener{stdin: r.Stdin, hash: sha256.New(), ahead: ahead, progress: r.Progress}
}

func (o *opener) open(path string) (io.Reader, error) {
	o.close()
	file, err := Open(path, o.stdin)
	if err != nil {
		return nil, err
	}
	o.current, o.hashed = file, file
	if o.hash != nil {
		o.hashed = io.TeeReader(file, o.hash)
	}
	if o.ahead {
		o.reading = readAhead(o.hashed, chunkBytes)
		o.hashed = o.reading
	}
	size := sizeOf(path)
	if size == 0 || o.progress == nil {
		return o.hashed, nil
	}
	counter := &byteCounter{stage: progress.Reading(path), size: size, progress: o.progress}
	return io.TeeReader(o.hashed, counter), nil
}

// sizeOf returns the bytes in a regular file, or else 0.
func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if path == "-" || err != nil || !info.Mode().IsRegular() {
		return 0
	}
	return info.Size()
}

// continued returns the reader's packets, and after them those of further files.
func (o *opener) continued(reader *ingest.Reader, further []string) traces.Stream {
	return traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		for {
			n, err := reader.Read(batch)
			if err != io.EOF {
				return n, err
			}
			if err := o.hashRest(); err != nil {
				return 0, err
			}
			if len(further) == 0 {
				return 0, io.EOF
			}
			path := further[0]
			further = further[1:]
			content, err := o.open(path)
			if err != nil {
				return 0, err
			}
			if err := reader.Continue(path, content); err != nil {
				return 0, err
			}
		}
	})
}

// hashRest reads what the format had no use for, so that the hash is of the whole file.
func (o *opener) hashRest() error {
	if o.hash == nil {
		return nil
	}
	_, err := io.Copy(io.Discard, o.hashed)
	return err
}

// sum returns the hash in hexadecimal, once the last file has been read to its end.
func (o *opener) sum() string { return hex.EncodeToString(o.hash.Sum(nil)) }

func (o *opener) close() {
	if o.reading != nil {
		o.reading.stop()
		o.reading = nil
	}
	if o.current != nil {
		_ = o.current.Close()
		o.current = nil
	}
}

// byteCounter reports what part of a file has been read.
type byteCounter struct {
	stage      string
	read, size int64
	progress   func(stage string, done float64)
}

func (c *byteCounter) Write(p []byte) (int, error) {
	c.read += int64(len(p))
	c.progress(c.stage, float64(c.read)/float64(c.size))
	return len(p), nil
}
