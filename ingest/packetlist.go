package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/traces"
)

// packetListSource reads a packet from each row of a table.
type packetListSource struct {
	*rowReader
	// appendName appends the name of the row's flow. It is nil if the whole file is onlyFlow.
	appendName func(name []byte) []byte
	onlyFlow   int32
	// flows holds the names as the file spells them, so that a known name is not checked again.
	flows map[string]int32
	name  []byte // reused for each row
	sizes sizeCheck
}

func (r *Reader) openPacketList(rows *rowReader) error {
	s := &packetListSource{rowReader: rows, flows: make(map[string]int32)}
	r.source = s
	if err := s.chooseFlows(); err != nil {
		return err
	}
	l := rows.layout
	const enoughRows = 10
	if !l.hasDates() && !l.gaps && len(l.rows) >= enoughRows && l.timesOftenFall() {
		r.warn("its times fall almost as often as they rise; if they are gaps between packets, say so with --columns")
	}
	if !l.statesTimeUnit && l.hasSerialDates() {
		r.warn("its times are read as seconds, but look like a spreadsheet's dates, which count days; " +
			"save them like 2024-01-31 12:00:00, or if they are seconds, name the column time_s")
	}
	switch r.options.Rows {
	case RowsFrames:
		r.readAsFrames(!l.statesTimeUnit && !l.hasDates())
	case RowsIntervals, RowsCounter:
		r.openIntervals(s)
	}
	return nil
}

// chooseFlows decides from the key and the columns how a row gets its flow.
func (s *packetListSource) chooseFlows() (err error) {
	by := s.reader.options.By
	switch {
	case by == ByFile:
		s.onlyFlow, err = s.reader.wholeFileFlow()
	case s.layout.endpoints != nil:
		s.appendName, err = s.layout.endpoints.namer(s.reader, s.rowReader)
	case by != "" && by != ByFlow:
		err = fmt.Errorf("--by %s needs addresses or protocols, and this packet list has none; "+
			"leave it out, or use --by file", by)
	case len(s.layout.flow) > 0:
		s.appendName = s.appendFlowCells
	default:
		s.onlyFlow, err = s.reader.wholeFileFlow()
	}
	return err
}

// appendFlowCells joins the cells of the flow's columns with spaces.
func (s *packetListSource) appendFlowCells(name []byte) []byte {
	for _, column := range s.layout.flow {
		cell := s.cell(column)
		if len(name) > 0 && len(cell) > 0 {
			name = append(name, ' ')
		}
		name = append(name, cell...)
	}
	return name
}

func (s *packetListSource) next(p *traces.Packet) (err error) {
	p.Time, err = s.nextTime()
	if err == io.EOF {
		s.sizes.warnIfNoPackets(s.reader, s.largestPacket())
	}
	if err != nil {
		return err
	}
	if p.Bytes, err = s.size(); err != nil {
		return err
	}
	if p.Flow, err = s.flow(); err != nil {
		return err
	}
	s.sizes.add(int(p.Flow), uint64(p.Bytes))
	return nil
}

// largestPacket returns the largest size that passes for a packet. An export of a capture may hold offloaded ones.
func (s *packetListSource) largestPacket() uint64 {
	if s.layout.endpoints != nil {
		return largestOffloaded
	}
	return largestJumbo
}

// nextTime moves to the next row, and returns its time.
func (s *packetListSource) nextTime() (traces.Time, error) {
	err := s.nextRow()
	if err == io.EOF && len(s.layout.flow) > 0 {
		s.reader.warnOfSimilarNames()
	}
	if err != nil {
		return 0, err
	}
	time, err := s.time()
	if err != nil || !s.layout.gaps {
		return time, err
	}
	return s.reader.afterGap(time)
}

// flow returns the number of the row's flow.
func (s *packetListSource) flow() (int32, error) {
	if s.appendName == nil {
		return s.onlyFlow, nil
	}
	s.name = s.appendName(s.name[:0])
	if flow, known := s.flows[string(s.name)]; known {
		return flow, nil
	}
	flow, err := s.reader.namedFlow(s.name)
	if err != nil {
		return 0, err
	}
	s.flows[string(s.name)] = flow
	return flow, nil
}

// afterGap returns the time of a packet that comes the given time after the one before.
func (r *Reader) afterGap(gap traces.Time) (traces.Time, error) {
	if gap < 0 || gap >= math.MaxInt64-r.clock {
		return 0, errors.New(
			"the gap is negative, or the gaps add up to more than 292 years; check the column and its unit")
	}
	r.clock += gap
	return r.clock, nil
}

// namedFlow checks the name that a file gives to a flow, and returns the flow's number.
func (r *Reader) namedFlow(name []byte) (int32, error) {
	switch {
	case len(name) == 0:
		return 0, errors.New("the flow's name is missing; fill it in or delete the line")
	case !utf8.Valid(name):
		return 0, fmt.Errorf("the flow's name %s is not UTF-8; "+
			"give the file's encoding, such as --encoding windows-1252", quoted(name))
	case string(name) == WholeLink:
		return 0, fmt.Errorf("the name %q stands for the whole link in results; rename the flow", WholeLink)
	}
	return r.flows.number(norm.NFC.String(string(withoutFormulaGuard(name))))
}

// warnOfSimilarNames warns of the first two flows whose names look like two spellings of one.
func (r *Reader) warnOfSimilarNames() {
	const mostFlows = 1000 // So many names were not typed by hand.
	if len(r.flows.names) > mostFlows {
		return
	}
	spellings := make(map[string]string)
	for _, name := range r.flows.names {
		plain := strings.ToLower(strings.TrimRight(norm.NFKC.String(name), "."))
		if other, seen := spellings[plain]; seen {
			r.warn("%s and %s are two flows; if they are one, spell them alike", quoted(other), quoted(name))
			return
		}
		spellings[plain] = name
	}
}

// withoutFormulaGuard removes the apostrophe that keeps a spreadsheet from taking text such as "=a" for a formula.
func withoutFormulaGuard(name []byte) []byte {
	bare := bytes.TrimLeft(name, "' ")
	if name[0] == '\'' && len(bare) > 0 && bytes.ContainsAny(bare[:1], "=+-@") {
		return name[1:]
	}
	return name
}
