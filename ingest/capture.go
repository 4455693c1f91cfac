package ingest

import (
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
}

// captureSource turns the records of a capture into packets of flows.
// One source lasts through all files of a trace, so that flows and fragments carry over.
//
// Most records become a packet at once. Fragments, packets that are split, and all packets
// behind them go through a queue, which keeps them in the order of the file.
type captureSource struct {
	reader     *Reader
	records    capture.Reader
	classifier *classifier

	record   capture.Record // the latest
	headers  decode.Headers // of that record
	seen     filter.Packet  // what the classifier is shown
	observed Record         // kept here, so that passing it to Options.Observe allocates nothing

	offload   offload
	fragments firstFragments
	held      holdQueue
	ended     error // what ended the records, which may be io.EOF; packets may still be held

	captureCounts
}

// captureCounts count the records of one file.
type captureCounts struct {
	read, undecoded, untimed int64
	unknownLink              *uint16 // the first unknown link type, if there was one
}

func (r *Reader) openCapture(formatName string, records capture.Reader) error {
	r.format = Format{Name: formatName, Kind: Capture}
	s, continued := r.previous.(*captureSource)
	if !continued {
		classifier, err := newClassifier(r)
		if err != nil {
			return err
		}
		s = &captureSource{reader: r, classifier: classifier}
	}
	s.records = records
	s.ended = nil
	s.captureCounts = captureCounts{}
	s.offload = newOffload(r.options)
	s.classifier.startFile()
	r.source = s
	return nil
}

func (s *captureSource) place() string { return fmt.Sprintf("packet %d", s.read+1) }

func (s *captureSource) next(p *traces.Packet) (err error) {
	for s.ended == nil && !s.held.ready() {
		if err := s.records.Next(&s.record); err != nil {
			s.ended = s.end(err)
			break
		}
		if *p, err = s.decode(); err != nil {
			return err
		}
		if s.headers.Fragment == decode.Whole && s.held.empty() && !s.offload.splitting() {
			s.unwrap()
			s.seen = filter.Packet{Headers: s.headers, Data: s.record.Data, Wire: p.Bytes}
			p.Flow, err = s.classifier.flow(&s.seen)
			s.observe(*p, true)
			s.read++
			return err
		}
		s.hold(*p)
		s.read++
	}
	if s.held.empty() {
		return s.ended
	}
	front := s.held.pop()
	*p = front.Packet
	s.seen = filter.Packet{Headers: front.headers, Wire: p.Bytes}
	p.Flow, err = s.classifier.flow(&s.seen)
	return err
}

// decode reads the headers of the latest record, and returns its packet without a flow.
func (s *captureSource) decode() (traces.Packet, error) {
	p := traces.Packet{Time: s.record.Time, Bytes: s.record.Wire}
	if s.record.Untimed {
		if !s.reader.options.AllowUntimed {
			return p, errors.New(
				"the packet has no timestamp (a simple packet block), so it cannot be replayed; capture it again")
		}
		p.Time = traces.NoTime
		s.untimed++
	}
	knownLink := s.headers.Packet(s.record.LinkType, s.record.Data)
	if s.headers.Network == decode.Undecoded {
		s.undecoded++
		if !knownLink && s.unknownLink == nil {
			s.unknownLink = new(s.record.LinkType)
		}
	}
	if p.Bytes > s.offload.mtu {
		s.offload.examine(&s.headers, s.record.Data, p.Bytes)
	}
	return p, nil
}

// unwrap opens any tunnels in the latest record, if the options ask for that.
func (s *captureSource) unwrap() {
	if s.reader.options.Inner {
		s.headers.Unwrap(s.record.Data)
	}
}

// hold puts the latest record into the queue, as one packet or as its segments.
func (s *captureSource) hold(p traces.Packet) {
	// It is the outer packet that was fragmented, so these two are taken before a tunnel is opened.
	part := s.headers.Fragment
	id := datagramOf(&s.headers)
	s.unwrap()

	awaitsFirst := false
	switch part {
	case decode.FirstFragment:
		s.fragments.remember(id, &s.headers, p.Time)
		s.held.resolve(id, &s.headers)
	case decode.LaterFragment:
		found := s.fragments.recall(id, &s.headers, p.Time)
		awaitsFirst = !found
	}
	for more := true; more; {
		p.Bytes, more = s.offload.nextSegment(p.Bytes)
		s.held.push(heldPacket{Packet: p, headers: s.headers, awaitsFirst: awaitsFirst})
		s.observe(p, !more)
	}
}

// observe calls Options.Observe. Only a packet's last or only segment comes with the record.
func (s *captureSource) observe(p traces.Packet, last bool) {
	if observe := s.reader.options.Observe; observe != nil {
		var record *Record
		if last {
			s.observed = Record{LinkType: s.record.LinkType, Wire: s.record.Wire, Data: s.record.Data}
			record = &s.observed
		}
		observe(p.Time, p.Bytes, record)
	}
}

// end takes the error that ended the records. At the end of the file it adds the file's warnings, and returns io.EOF.
func (s *captureSource) end(err error) error {
	r := s.reader
	if errors.Is(err, capture.ErrCut) {
		err = r.cutOff(s.read)
	}
	if err != io.EOF {
		return err
	}
	if s.unknownLink != nil {
		r.warn("link type %d is unknown", *s.unknownLink)
	}
	if s.undecoded > 0 {
		r.warn("%d of %d packets could not be decoded; they still use the link", s.undecoded, s.read)
	}
	if s.untimed > 0 {
		r.warn("%d of %d packets have no timestamp (simple packet blocks), so the file cannot be replayed",
			s.untimed, s.read)
	}
	s.offload.report(r)
	return io.EOF
}
