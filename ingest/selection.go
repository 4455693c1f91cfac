package ingest

import (
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/duplicate"
	"github.com/fairtail/fairtail/ingest/internal/filter"
)

// selection decides which packets of a capture are used, and counts the others.
// The filter goes first, so that it can choose which of a packet's copies stays.
type selection struct {
	takesAll bool
	match    filter.Filter     // or nil
	finder   *duplicate.Finder // or nil

	offered, unmatched, copies int64
}

func newSelection(options Options) (s selection, err error) {
	s.takesAll = options.Filter == "" && !options.Dedup
	if options.Dedup {
		s.finder = new(duplicate.Finder)
	}
	if options.Filter != "" {
		if s.match, err = filter.Parse(options.Filter); err != nil {
			return s, fmt.Errorf("the filter: %w", err)
		}
	}
	return s, nil
}

func (s *selection) takes(a *arrival) bool {
	s.offered++
	if s.match != nil && !s.match(&a.Packet) {
		s.unmatched++
		return false
	}
	if s.finder != nil && s.finder.IsCopy(&a.Packet, a.linkType, a.time) {
		s.copies++
		return false
	}
	return true
}

// notes say how many packets were left out.
func (s *selection) notes() (notes []string) {
	if s.match != nil {
		notes = append(notes, fmt.Sprintf("the filter left out %d of %s", s.unmatched, counted(s.offered, "packet")))
	}
	if s.finder != nil {
		notes = append(notes, counted(s.copies, "duplicate")+" left out")
	}
	return notes
}
