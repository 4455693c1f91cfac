package ingest

import (
	"errors"
	"fmt"
	"io"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/traces"
)

// Record is a packet as a capture holds it.
type Record struct {
	LinkType uint16 // as in tcpdump.org's registry
	Wire     int32  // length on the wire
	Data     []byte // what was captured
}

// captureSource sorts the records of a capture into flows. It lasts through all the files of a trace.
type captureSource struct {
	reader  *Reader
	records capture.Reader
	sorter  *sorter

	record    capture.Record
	headers   decode.Headers
	offload   offload
	fragments fragments
	waiting   lobby
	ended     error // why no more records come, once that is so

	captureCounts
}

// captureCounts are of one file.
type captureCounts struct {
	whole, undecoded, untimed int64
	unknownLink               *uint16
}

func (r *Reader) openCapture(records capture.Reader) error {
	s, continued := r.previous.(*captureSource)
	if !continued {
		sorter, err := newSorter(r)
		if err != nil {
			return err
		}
		s = &captureSource{reader: r, sorter: sorter}
	}
	s.records, s.ended, s.captureCounts, s.offload = records, nil, captureCounts{}, newOffload(r.options)
	r.source = s
	s.sorter.startFile()
	return nil
}

func (s *captureSource) place() string { return fmt.Sprintf("packet %d", s.whole+1) }

func (s *captureSource) next(p *traces.Packet) (err error) {
	for s.ended == nil && !s.waiting.ready() {
		if err := s.records.Next(&s.record); err != nil {
			s.ended = s.end(err)
			break
		}
		if *p, err = s.decode(); err != nil {
			return err
		}
		if s.headers.Fragment == decode.Whole && s.waiting.empty() && !s.offload.splitting() {
			s.unwrap()
			p.Flow, err = s.sorter.flow(&s.headers, p.Bytes)
			s.observe(*p, true)
			s.whole++
			return err
		}
		s.admit(*p)
		s.whole++
	}
	if s.waiting.empty() {
		return s.ended
	}
	first := s.waiting.leave()
	*p = first.Packet
	p.Flow, err = s.sorter.flow(&first.headers, p.Bytes)
	return err
}

func (s *captureSource) decode() (traces.Packet, error) {
	p := traces.Packet{Time: s.record.Time, Bytes: s.record.Wire}
	if s.record.Untimed {
		if !s.reader.options.AllowUntimed {
			return p, errors.New("the packet has no timestamp (a simple packet block), so it cannot be replayed; capture it again")
		}
		p.Time = traces.NoTime
		s.untimed++
	}
	known := s.headers.Packet(s.record.LinkType, s.record.Data)
	if s.headers.Network == decode.Undecoded {
		if s.undecoded++; !known && s.unknownLink == nil {
			s.unknownLink = new(s.record.LinkType)
		}
	}
	if p.Bytes > s.offload.mtu {
		s.offload.examine(&s.headers, s.record.Data, p.Bytes)
	}
	return p, nil
}

func (s *captureSource) unwrap() {
	if s.reader.options.Inner {
		s.headers.Unwrap(s.record.Data)
	}
}

// admit takes the slow way, through the lobby, for fragments, packets that are split, and all behind them.
func (s *captureSource) admit(p traces.Packet) {
	part, id := s.headers.Fragment, datagramOf(&s.headers)
	s.unwrap()
	orphan := false
	switch part {
	case decode.FirstFragment:
		s.fragments.remember(id, &s.headers, p.Time)
		s.waiting.adopt(id, &s.headers)
	case decode.LaterFragment:
		orphan = !s.fragments.recall(id, &s.headers, p.Time)
	case decode.Whole:
	}
	for more := true; more; {
		p.Bytes, more = s.offload.nextSegment(p.Bytes)
		s.waiting.enter(waiter{Packet: p, headers: s.headers, orphan: orphan})
		s.observe(p, !more)
	}
}

func (s *captureSource) observe(p traces.Packet, completes bool) {
	if observe := s.reader.options.Observe; observe != nil {
		var record *Record
		if completes {
			s.reader.observed = Record{LinkType: s.record.LinkType, Wire: s.record.Wire, Data: s.record.Data}
			record = &s.reader.observed
		}
		observe(p.Time, p.Bytes, record)
	}
}

func (s *captureSource) end(err error) error {
	r := s.reader
	if errors.Is(err, capture.ErrCut) {
		err = r.cutOff(s.whole)
	}
	if err != io.EOF {
		return err
	}
	if s.unknownLink != nil {
		r.warn("link type %d is unknown", *s.unknownLink)
	}
	if s.undecoded > 0 {
		r.warn("%d of %d packets could not be decoded; they still use the link", s.undecoded, s.whole)
	}
	if s.untimed > 0 {
		r.warn("%d of %d packets have no timestamp (simple packet blocks), so the file cannot be replayed", s.untimed, s.whole)
	}
	s.offload.report(r)
	return io.EOF
}

// cutOff returns the error for a file that ends inside a packet, or io.EOF if that is allowed.
func (r *Reader) cutOff(whole int64) error {
	if !r.options.AllowCut {
		return fmt.Errorf("%w after %s; --allow-cut uses those (in a scenario: allow_cut)", capture.ErrCut, counted(whole, "whole packet"))
	}
	r.warn("%v; only the %s before the cut can be used", capture.ErrCut, counted(whole, "whole packet"))
	return io.EOF
}

func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
