package ingest

import (
	"errors"
	"fmt"
	"io"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/traces"
)

// captureSource sorts the records of a capture into flows.
type captureSource struct {
	reader  *Reader
	records capture.Reader
	keyer   keyer // zero if the file is one flow
	flows   map[flowID]int32

	record           capture.Record
	headers          decode.Headers
	id               flowID
	whole, undecoded int64
}

func newCaptureSource(r *Reader, records capture.Reader) (source, error) {
	s := &captureSource{reader: r, records: records, flows: make(map[flowID]int32)}
	switch by := r.options.By; by {
	case ByFile:
		r.wholeFile()
	case "", ByFlow:
		s.keyer = keyers[ByFiveTuple]
	default:
		s.keyer = keyers[by]
	}
	return s, nil
}

func (s *captureSource) place() string { return fmt.Sprintf("packet %d", s.whole+1) }

func (s *captureSource) next(p *traces.Packet) (err error) {
	if err := s.records.Next(&s.record); err != nil {
		return s.end(err)
	}
	if s.record.Untimed {
		return errors.New("the packet has no timestamp (a simple packet block), so it cannot be replayed; capture it again")
	}
	*p = traces.Packet{Time: s.record.Time, Bytes: s.record.Wire}
	if s.keyer.identify != nil {
		if p.Flow, err = s.flow(); err != nil {
			return err
		}
	}
	s.whole++
	return nil
}

func (s *captureSource) flow() (int32, error) {
	if s.headers.Packet(s.record.LinkType, s.record.Data); s.headers.Network == decode.Undecoded {
		s.undecoded++
	}
	s.keyer.identify(&s.headers, &s.id)
	if flow, ok := s.flows[s.id]; ok {
		return flow, nil
	}
	flow, err := s.reader.flows.number(s.keyer.name(&s.id))
	s.flows[s.id] = flow
	return flow, err
}

func (s *captureSource) end(err error) error {
	if errors.Is(err, capture.ErrCut) {
		return fmt.Errorf("%w after %d whole packets; copy or capture it again", err, s.whole)
	}
	if err == io.EOF && s.undecoded > 0 {
		s.reader.warn("%d of %d packets could not be decoded; they still use the link", s.undecoded, s.whole)
	}
	return err
}
