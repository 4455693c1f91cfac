package ingest

import (
	"errors"
	"fmt"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/filter"
)

// OtherClass is the flow of the packets that match no class.
const OtherClass = "other"

// Class is a named flow of a capture: the packets that match a filter in tcpdump's syntax.
// Several classes may have the same name.
type Class struct {
	Name, Filter string
}

// Check returns what is wrong with the class, if anything.
func (c Class) Check() error {
	_, err := c.compile()
	return err
}

func (c Class) compile() (filter.Filter, error) {
	switch c.Name {
	case "":
		return nil, errors.New("the class has no name; give it one")
	case WholeLink:
		return nil, fmt.Errorf("the name %q stands for the whole link in results; choose another", WholeLink)
	}
	return filter.Parse(c.Filter)
}

// noFlow stands for a flow that has no number yet, for it has had no packet.
const noFlow = -1

type classRule struct {
	name  string
	match filter.Filter
	flow  int32
}

// sorter gives each packet of a capture its flow.
type sorter struct {
	reader  *Reader
	classes []classRule
	keyer   keyer // zero if the packets of no class are one flow, named rest
	table   flowTable
	id      flowID
	rest    classRule
}

func newSorter(r *Reader) (*sorter, error) {
	s := &sorter{reader: r, rest: classRule{name: OtherClass, flow: noFlow}}
	for _, class := range r.options.Classes {
		match, err := class.compile()
		if err != nil {
			return nil, fmt.Errorf("class %s: %w", quoted(class.Name), err)
		}
		s.classes = append(s.classes, classRule{name: norm.NFC.String(class.Name), match: match, flow: noFlow})
	}
	switch by := r.options.By; {
	case by != "" && by != ByFlow:
		s.keyer = keyers[by]
	case len(s.classes) == 0:
		s.keyer = keyers[ByFiveTuple]
	}
	return s, nil
}

func (s *sorter) startFile() {
	if s.reader.options.By == ByFile && len(s.classes) == 0 {
		s.rest = classRule{name: NameAfter(s.reader.file), flow: noFlow}
	}
}

func (s *sorter) flow(h *decode.Headers, wire int32) (int32, error) {
	for i := range s.classes {
		if class := &s.classes[i]; class.match(h, wire) {
			return s.flowOf(class)
		}
	}
	if s.keyer.identify == nil {
		return s.flowOf(&s.rest)
	}
	s.keyer.identify(h, &s.id)
	if flow := s.table.find(&s.id); flow != noFlow {
		return flow, nil
	}
	flow, err := s.reader.flows.number(s.keyer.name(&s.id))
	s.table.add(&s.id, flow)
	return flow, err
}

func (s *sorter) flowOf(class *classRule) (_ int32, err error) {
	if class.flow == noFlow {
		class.flow, err = s.reader.flows.number(class.name)
	}
	return class.flow, err
}
