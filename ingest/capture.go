package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/filter"
	"github.com/fairtail/fairtail/traces"
)

// Record is a packet as a capture holds it.
type Record struct {
	LinkType uint16 // as in tcpdump.org's list of link-layer header types
	Wire     int32  // length on the wire
	Data     []byte // what was captured
	Checksum uint8  // how many bytes of frame check sequence the file says that the frame ends in
}

// arrival is a record whose headers have been read.
type arrival struct {
	filter.Packet // with the headers that decide its flow
	outer         extent
	time          traces.Time
	linkType      uint16
	fileChecksum  uint8
	fileInterface bool  // Its interface is numbered by the file, and not by a pseudo-header.
	number        int64 // of its record, from 1
}

// captureSource turns the records of a capture into packets of flows. Each record goes through these steps:
//
//  1. Its headers are decoded, and any tunnels opened.
//  2. If it is a fragment that has overtaken its first, it waits for that, and so do the records behind it.
//  3. The filter and the search for duplicates may leave it out.
//  4. It gets its size, and is cut into segments if it was offloaded.
//  5. It gets its flow.
//
// One source lasts through all files of a trace, so that flows and fragments carry over.
type captureSource struct {
	reader     *Reader
	records    capture.Reader
	count      Count
	fragments  fragmentJoiner
	selection  selection
	offload    offload
	classifier *classifier
	checks     captureChecks

	record   capture.Record // the latest
	latest   arrival        // of that record
	current  *arrival       // the packet that is being given out
	observed Record         // kept here, so that passing it to Options.Observe allocates nothing
	read     int64          // records of this file
	ended    error          // what ended the records, which may be io.EOF; packets may still be held
}

func (r *Reader) openCapture(formatName string, records capture.Reader) error {
	r.format = Format{Name: formatName, Kind: Capture}
	s, continued := r.previous.(*captureSource)
	if !continued {
		var err error
		if s, err = newCaptureSource(r); err != nil {
			return err
		}
	}
	s.records = records
	s.read = 0
	s.ended = nil
	s.offload = newOffload(r.options, s.count)
	s.checks.startFile()
	s.classifier.startFile(records)
	r.source = s
	return nil
}

func newCaptureSource(r *Reader) (s *captureSource, err error) {
	s = &captureSource{reader: r, count: cmp.Or(r.options.Count, CountFrame)}
	if s.classifier, err = newClassifier(r); err != nil {
		return nil, err
	}
	s.checks.survey = newSurvey(r.options)
	s.selection, err = newSelection(r.options)
	return s, err
}

func (s *captureSource) place() string { return fmt.Sprintf("packet %d", s.read+1) }

func (s *captureSource) next(p *traces.Packet) (err error) {
	if !s.offload.splitting() {
		if err := s.selectNext(); err != nil {
			return err
		}
		p.Bytes = s.count.size(s.current)
		s.checks.use(s.current, p.Bytes)
		if p.Bytes > s.offload.mtu {
			s.offload.examine(s.current)
		}
	}
	a := s.current
	p.Time = a.time
	if s.offload.splitting() {
		return s.nextSegment(p)
	}
	p.Flow, err = s.classifier.flow(a)
	s.observe(p, true)
	return err
}

// nextSegment gives the next part of a packet that is being split. The classes see the segment's own length.
func (s *captureSource) nextSegment(p *traces.Packet) (err error) {
	a := s.current
	whole := a.Wire
	p.Bytes, a.Wire = s.offload.nextSegment()
	p.Flow, err = s.classifier.flow(a)
	a.Wire = whole
	s.observe(p, !s.offload.splitting())
	return err
}

// selectNext makes the next packet that is to be used the current one.
func (s *captureSource) selectNext() error {
	for {
		if err := s.arriveNext(); err != nil {
			return err
		}
		if s.selection.takesAll || s.selection.takes(s.current) {
			return nil
		}
	}
}

// arriveNext makes the next record the current packet, once its flow can be known.
func (s *captureSource) arriveNext() error {
	for s.ended == nil && !s.fragments.ready() {
		if s.ended = s.records.Next(&s.record); s.ended != nil {
			break
		}
		if err := s.decode(); err != nil {
			return err
		}
		s.read++
		a := &s.latest
		if a.Fragment == decode.Whole && s.fragments.empty() {
			s.unwrap(a)
			s.current = a
			return nil
		}
		// It is the outer packet that was fragmented, so this is noted before a tunnel is opened.
		outer := fragmentOf(&a.Headers)
		s.unwrap(a)
		s.fragments.push(a, outer)
	}
	if s.fragments.empty() {
		return s.end()
	}
	s.current = s.fragments.pop()
	return nil
}

// decode makes the latest record the latest arrival.
func (s *captureSource) decode() error {
	record, a := &s.record, &s.latest
	knownLink := a.Headers.Packet(record.LinkType, record.Data)
	a.Data = record.Data
	a.Wire = record.Wire
	a.outer = extentOf(&a.Headers)
	a.time = record.Time
	a.linkType = record.LinkType
	a.fileChecksum = record.Checksum
	a.fileInterface = record.HasInterface && !a.HasInterface
	a.number = s.read + 1
	// A pseudo-header knows better than the file, whose interface may be just "any".
	if a.fileInterface {
		a.HasInterface = true
		a.Interface = record.Interface
	}
	if a.Direction == decode.NoDirection {
		a.Direction = record.Direction
	}
	if record.Untimed {
		if !s.reader.options.AllowUntimed {
			return errors.New(
				"the packet has no timestamp (a simple packet block), so it cannot be replayed; capture it again")
		}
		a.time = traces.NoTime
	}
	s.checks.read(a, knownLink)
	return nil
}

// unwrap opens any tunnels in a packet, if the options ask for that.
func (s *captureSource) unwrap(a *arrival) {
	if s.reader.options.Inner {
		a.Unwrap(a.Data)
	}
}

// observe calls Options.Observe. Only a packet's last or only segment comes with the record.
func (s *captureSource) observe(p *traces.Packet, last bool) {
	if observe := s.reader.options.Observe; observe != nil {
		var record *Record
		if last {
			a := s.current
			s.observed = Record{LinkType: a.linkType, Wire: a.Wire, Data: a.Data, Checksum: a.fileChecksum}
			record = &s.observed
		}
		observe(p.Time, p.Bytes, record)
	}
}

// end returns the error that ended the records. At the end of the file it adds the file's warnings, and returns io.EOF.
func (s *captureSource) end() error {
	err := s.ended
	if errors.Is(err, capture.ErrCut) {
		err = s.reader.cutOff(s.read)
	}
	if err != io.EOF {
		return err
	}
	s.checks.report(s.reader, s.records.Facts())
	s.offload.report(s.reader)
	s.checks.survey.report(s.reader)
	return io.EOF
}
