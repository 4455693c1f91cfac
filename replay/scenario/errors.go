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

// origin remembers where keys were read, so that later faults can point there.
type origin struct {
	file  string
	lines map[string]int // 0 for a key that was set afterwards
}

// Fault returns err as an [*Error] at a key, with the file and line where that key, or else its parent, was read.
func (s *Scenario) Fault(key string, err error) error {
	if placed := (*Error)(nil); errors.As(err, &placed) {
		return err
	}
	for path := key; path != ""; path = path[:max(strings.LastIndexAny(path, ".["), 0)] {
		if line, ok := s.origin.lines[path]; ok && line == 0 {
			return &Error{Key: key, Err: err}
		} else if ok {
			return &Error{File: s.origin.file, Line: line, Key: key, Err: err}
		}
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
