package filter

import (
	"math"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// goes matches the packets that the capture records as going one way.
func goes(direction decode.Direction) Filter {
	return func(p *Packet) bool { return p.Direction == direction }
}

// interfaceIndex reads the number after ifindex.
func (p *parser) interfaceIndex() (Filter, error) {
	index, err := p.number("interface index", math.MaxUint32)
	if err != nil {
		return nil, err
	}
	return func(p *Packet) bool { return p.HasInterface && p.Interface == uint32(index) }, nil
}

// interfaceName reads the name after ifname.
func (p *parser) interfaceName() (Filter, error) {
	name, err := p.word("the name of an interface")
	if err != nil {
		return nil, err
	}
	return func(p *Packet) bool {
		if own := p.InterfaceName(p.Data); len(own) > 0 {
			return string(own) == name
		}
		return p.Device == name
	}, nil
}

// The largest values that the shims hold.
const (
	maxVLAN  = 1<<12 - 1
	maxLabel = 1<<20 - 1
)

// optionalID reads the number that may follow vlan, mpls or pppoes. The result tells whether an id is one that matches.
func (p *parser) optionalID(what string, largest uint64) (matches func(id uint32) bool, err error) {
	if !startsWithDigit(p.peek(0)) {
		return func(uint32) bool { return true }, nil
	}
	wanted, err := p.number(what, largest)
	return func(id uint32) bool { return id == uint32(wanted) }, err
}

// hasTag matches the frames that have a VLAN tag at a depth. The outermost is at depth 0.
func hasTag(depth int) Filter {
	return func(p *Packet) bool { return int(p.Tags) > depth }
}

func (p *parser) vlan() (Filter, error) {
	matches, err := p.optionalID("VLAN id", maxVLAN)
	if err != nil {
		return nil, err
	}
	depth := p.inside.vlan
	p.inside.vlan++
	return both(hasTag(depth), func(p *Packet) bool { return matches(uint32(p.VLAN[depth])) }), nil
}

func (p *parser) mpls() (Filter, error) {
	matches, err := p.optionalID("MPLS label", maxLabel)
	if err != nil {
		return nil, err
	}
	depth := p.inside.mpls
	p.inside.mpls++
	return func(p *Packet) bool {
		label, ok := p.Label(p.Data, depth)
		return ok && matches(label)
	}, nil
}

func (p *parser) pppoes() (Filter, error) {
	matches, err := p.optionalID("PPPoE session id", math.MaxUint16)
	if err != nil {
		return nil, err
	}
	p.inside.pppoes++
	return func(p *Packet) bool {
		session, _, ok := p.PPPoE(p.Data)
		return ok && matches(uint32(session))
	}, nil
}
