package filter

import (
	"fmt"
	"math"
	"net"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

const macSize = 6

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

// macFilter matches an Ethernet address.
func macFilter(q qualifiers, text string) (Filter, error) {
	address, err := net.ParseMAC(text)
	if err != nil || len(address) != macSize {
		return nil, fmt.Errorf("%q is no Ethernet address; write it like 02:00:5e:10:00:01", text)
	}
	at := func(offset int) Filter {
		return func(p *Packet) bool {
			start := int(p.FrameAt) + offset
			return p.IsEthernet && len(p.Data) >= start+macSize && string(p.Data[start:start+macSize]) == string(address)
		}
	}
	return q.directed(at(macSize), at(0)), nil
}
