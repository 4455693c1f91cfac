package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/traces"
)

// packetListSource reads a packet from each row.
type packetListSource struct {
	*rowReader
	reader *Reader
	// flows holds the names as the file spells them, so that a known one needs no cleaning.
	flows map[string]int32
	// spell appends the name of the row's flow. It is nil if the file is one flow.
	spell func(name []byte) []byte
	name  []byte
	whole int32
}

func newPacketListSource(r *Reader, rows *rowReader) (_ source, err error) {
	s, l := &packetListSource{rowReader: rows, reader: r, flows: make(map[string]int32)}, rows.layout
	switch by := r.options.By; {
	case by != ByFile && l.endpoints != nil:
		s.spell, err = l.endpoints.speller(r, rows)
	case by != "" && by != ByFlow && by != ByFile:
		err = fmt.Errorf("--by %s needs addresses or protocols, and this packet list has none; leave it out, or use --by file", by)
	case by != ByFile && len(l.flow) > 0:
		s.spell = s.joinCells
	default:
		s.whole, err = r.wholeFile()
	}
	if l.dated = l.hasDates(); !l.dated && !l.gaps && len(l.rows) >= 10 && l.fallingTimes() {
		r.warn("its times fall almost as often as they rise; if they are gaps between packets, say so with --columns")
	}
	rows.learnMark()
	return s, err
}

// fallingTimes reports whether a third or more of the first times are less than the one before.
func (l *layout) fallingTimes() bool {
	falls, previous := 0, math.Inf(-1)
	for _, row := range l.rows {
		if time, ok := row.number(l.time); ok {
			if time.Float() < previous {
				falls++
			}
			previous = time.Float()
		}
	}
	return falls > 0 && 3*falls >= len(l.rows)
}

func (s *packetListSource) joinCells(name []byte) []byte {
	for _, column := range s.layout.flow {
		if cell := s.cell(column); len(name) > 0 && len(cell) > 0 {
			name = append(name, ' ')
		}
		name = append(name, s.cell(column)...)
	}
	return name
}

func (s *packetListSource) next(p *traces.Packet) (err error) {
	if err := s.nextRow(); err != nil {
		return err
	}
	if p.Time, err = s.time(); err == nil && s.layout.gaps {
		p.Time, err = s.reader.afterGap(p.Time)
	}
	if err != nil {
		return err
	}
	if p.Bytes, err = s.size(); err != nil {
		return err
	}
	if p.Flow = s.whole; s.spell == nil {
		return nil
	}
	s.name = s.spell(s.name[:0])
	flow, known := s.flows[string(s.name)]
	if !known {
		if flow, err = s.reader.namedFlow(s.name); err != nil {
			return err
		}
		s.flows[string(s.name)] = flow
	}
	p.Flow = flow
	return nil
}

// afterGap returns the time of a packet that comes the given time after the one before.
func (r *Reader) afterGap(gap traces.Time) (traces.Time, error) {
	if gap < 0 || gap >= math.MaxInt64-r.clock {
		return 0, errors.New("the gap is negative, or the gaps add up to more than 292 years; check the column and its unit")
	}
	r.clock += gap
	return r.clock, nil
}

// namedFlow returns the number of a flow whose name a user wrote.
func (r *Reader) namedFlow(name []byte) (int32, error) {
	switch {
	case len(name) == 0:
		return 0, errors.New("the flow's name is missing; fill it in or delete the line")
	case !utf8.Valid(name):
		return 0, fmt.Errorf("the flow's name %s is not UTF-8; give the file's encoding, such as --encoding windows-1252", quoted(name))
	case string(name) == WholeLink:
		return 0, fmt.Errorf("the name %q stands for the whole link in results; rename the flow", WholeLink)
	}
	// A spreadsheet's mark for text that starts like a formula is no part of the name.
	if bare := bytes.TrimLeft(name, "' "); name[0] == '\'' && len(bare) > 0 && bytes.ContainsAny(bare[:1], "=+-@") {
		name = name[1:]
	}
	return r.flows.number(norm.NFC.String(string(name)))
}
