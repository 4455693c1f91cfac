package tracefile

import (
	"errors"
	"fmt"
	"io"
	"os"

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
	hash     *digest                          // nil, or what sees every byte
	progress func(stage string, done float64) // or nil
	current  io.ReadCloser
}

func (o *opener) open(path string) (io.Reader, error) {
	o.close()
	file, err := Open(path, o.stdin)
	if err != nil {
		return nil, err
	}
	o.current = file
	var content io.Reader = file
	if o.hash != nil {
		content = io.TeeReader(content, o.hash)
	}
	if info, err := os.Stat(path); err == nil && info.Size() > 0 && o.progress != nil {
		counter := &byteCounter{stage: progress.Reading(path), size: info.Size(), progress: o.progress}
		content = io.TeeReader(content, counter)
	}
	return content, nil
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
	_, err := io.Copy(o.hash, o.current)
	return err
}

func (o *opener) close() {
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
