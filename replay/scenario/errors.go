package scenario

import (
	"errors"
	"fmt"
	"strings"
)

// Error is a fault in a scenario.
type Error struct {
	File string // "" unless the key came from a file
	Line int    // from 1; 0 if unknown
	Key  string // such as "flows[0].poisson.rate"; "" for the whole scenario
	Err  error  // the cause and the remedy
}

func (e *Error) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Line > 0 {
		place = append(place, fmt.Sprintf("line %d", e.Line))
	}
	if e.Key != "" {
		place = append(place, e.Key)
	}
	if len(place) == 0 {
		return e.Err.Error()
	}
	return strings.Join(place, ", ") + ": " + e.Err.Error()
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// noLine is the line of what did not come from a file, or belongs to no one line of it.
const noLine = 0

// lineError returns an [*Error] that lacks its file.
func lineError(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

// origin remembers where the keys were read, so that a fault that is found later can point there.
type origin struct {
	file  string
	lines map[string]int // by path; noLine for a key that was set afterwards
}

// Fault returns err as an [*Error] at a key, with the file and line where that key, or else its parent, was read.
// An error that has its place already is returned as it is.
func (s *Scenario) Fault(key string, err error) error {
	if _, placed := errors.AsType[*Error](err); placed {
		return err
	}
	for path := key; path != ""; path = parentPath(path) {
		line, known := s.origin.lines[path]
		if !known {
			continue
		}
		if line == noLine { // The value did not come from the file.
			return &Error{Key: key, Err: err}
		}
		return &Error{File: s.origin.file, Line: line, Key: key, Err: err}
	}
	return &Error{File: s.origin.file, Key: key, Err: err}
}

func (s *Scenario) refuse(key, reason string) error { return s.Fault(key, errors.New(reason)) }

func (s *Scenario) noteLine(key string, line int) {
	if s.origin.lines == nil {
		s.origin.lines = make(map[string]int)
	}
	s.origin.lines[key] = line
}
