package ingest

import (
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/traces"
)

func recogniseFlowHeader(r *Reader, h head) (*layout, error) { return recogniseHeader(r, h, true) }

func recogniseOneFlowHeader(r *Reader, h head) (*layout, error) { return recogniseHeader(r, h, false) }

// recogniseHeader knows packet lists whose header names a time and a size.
func recogniseHeader(r *Reader, h head, withFlow bool) (*layout, error) {
	for i, candidate := range h.titleRows() {
		names := parseHeader(candidate)
		time, size, flow := names.find(timeNames...), names.find(sizeNames...), names.find(flowNamed...)
		if time < 0 || size < 0 || withFlow != (flow >= 0) {
			continue
		}
		found := &layout{
			name: "packet list", kind: PacketList, separator: h.separator, firstLine: candidate.line + 1,
			width: len(names), time: time, size: size, rows: h.dataRows(i + 1),
		}
		if !found.fitsFirstRows() {
			continue
		}
		if withFlow {
			found.flow = []int{flow}
		} else if len(names) > 2 && r.options.By != ByFile {
			r.assume("one flow, since no column is named flow")
		}
		if err := found.takeUnits(r, names); err != nil {
			return nil, atLine(candidate.line, err)
		}
		return found, nil
	}
	return nil, nil
}

// fitsFirstRows tells a header from a title that happens to speak of time and size.
func (l *layout) fitsFirstRows() bool {
	return len(l.rows) == 0 || slices.ContainsFunc(l.rows[:min(len(l.rows), 3)], func(r row) bool {
		_, ok := r.number(l.size)
		return ok || len(r.fields) == l.width && len(l.rows) == 1
	})
}

func (l *layout) takeUnits(r *Reader, names header) error {
	time, size := names[l.time], names[l.size]
	var known bool
	if l.timePower, known = timeUnits[time.unit]; !known {
		return fmt.Errorf("the time's unit %s is unknown; use s, ms, us or ns", quoted(time.unit))
	}
	if l.unit = size.sizeUnit(); l.unit != "" {
		return nil
	}
	if size.unit != "" {
		return fmt.Errorf("the size's unit %s is unknown; use bytes or bits", quoted(size.unit))
	}
	if l.unit = r.options.Unit; l.unit == "" {
		l.unit = Bytes
		r.assume("%s is in bytes", quoted(size.name))
	}
	return nil
}

// packetListSource reads a packet from each row.
type packetListSource struct {
	*rowReader
	reader *Reader
	// flows holds the names as the file spells them, so that a known one needs no cleaning.
	flows map[string]int32
}

func newPacketListSource(r *Reader, rows *rowReader) (source, error) {
	switch by := r.options.By; {
	case by == ByFile || len(rows.layout.flow) == 0:
		rows.layout.flow = nil
		r.wholeFile()
	case by != "" && by != ByFlow:
		return nil, fmt.Errorf("--by %s needs a capture's headers, and this is a packet list; leave it out, or use --by file", by)
	}
	rows.learnMark()
	return &packetListSource{rowReader: rows, reader: r, flows: make(map[string]int32)}, nil
}

func (s *packetListSource) next(p *traces.Packet) (err error) {
	if err := s.nextRow(); err != nil {
		return err
	}
	if p.Time, err = s.time(); err != nil {
		return err
	}
	if p.Bytes, err = s.size(); err != nil {
		return err
	}
	if p.Flow = 0; len(s.layout.flow) == 0 {
		return nil
	}
	name := s.cell(s.layout.flow[0])
	flow, known := s.flows[string(name)]
	if !known {
		if flow, err = s.reader.namedFlow(name); err != nil {
			return err
		}
		s.flows[string(name)] = flow
	}
	p.Flow = flow
	return nil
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
	return r.flows.number(norm.NFC.String(string(name)))
}
