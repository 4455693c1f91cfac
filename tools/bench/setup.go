package main

import (
	"bufio"
	_ "embed"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
)

//go:embed drr.tcl
var drrScript string

// setup makes the commands and the input files of the comparisons. It keeps its errors, so that those read plainly.
type setup struct {
	dir, program, script string
	err                  error
}

// newSetup builds fairtail in a folder. A script of "" stands for the built-in one.
func newSetup(dir, script string) (*setup, error) {
	s := &setup{dir: dir, program: filepath.Join(dir, "fairtail"), script: script}
	if script == "" {
		s.script = s.file("drr.tcl", func(w io.Writer) error {
			_, err := io.WriteString(w, drrScript)
			return err
		})
	}
	s.run(command{"go", "build", "-o", s.program, "./cmd/fairtail"})
	return s, s.err
}

func (s *setup) keep(err error) { s.err = errors.Join(s.err, err) }

func (s *setup) run(c command) {
	_, err := c.measure(false)
	s.keep(err)
}

// file makes a file unless it exists, and returns its path. The content is never held in memory,
// because Linux counts the peak of this process toward that of every program that it starts.
func (s *setup) file(name string, write func(io.Writer) error) string {
	path := filepath.Join(s.dir, name)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return path
	}
	if err != nil {
		s.keep(err)
		return path
	}
	buffered := bufio.NewWriter(file) // its Flush reports any write that failed
	s.keep(write(buffered))
	s.keep(buffered.Flush())
	s.keep(file.Close())
	return path
}

func (s *setup) fairtail(args ...string) command { return command{s.program}.with(args...) }

// job is a command of fairtail that writes its tables, and no report.
func (s *setup) job(name string, args ...string) command {
	return s.fairtail(name, "--no-report", "--force", "--out", filepath.Join(s.dir, "out")).with(args...)
}

func (s *setup) replay(args ...string) command { return s.job("replay", args...) }

func (s *setup) ns(flows, packets int) command {
	return command{"ns", s.script, "DRR", strconv.Itoa(flows), strconv.Itoa(packets)}
}

// self runs this program again, for a piece of the bare work.
func (s *setup) self(args ...string) command {
	program, err := os.Executable()
	s.keep(err)
	return command{program}.with(args...)
}
