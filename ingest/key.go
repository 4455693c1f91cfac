package ingest

import (
	"cmp"
	"net/netip"
	"strconv"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// Key says what a flow is.
type Key string

// The keys. All but ByFile and ByFlow need a capture's headers. Packets that
// are not IP form a flow for each kind, such as "arp" or "undecoded".
const (
	ByFiveTuple    Key = "5tuple"       // "tcp 10.0.0.1:80 > 10.0.0.2:5000"
	ByConversation Key = "conversation" // both directions: "tcp 10.0.0.1:80 <> 10.0.0.2:5000"
	BySource       Key = "src"          // "10.0.0.1"
	ByDestination  Key = "dst"          // "10.0.0.2"
	ByPair         Key = "pair"         // one direction: "10.0.0.1 > 10.0.0.2"
	ByPort         Key = "port"         // the lower port, which is usually the service's: "tcp/80"
	ByProtocol     Key = "proto"        // "tcp"
	ByDSCP         Key = "dscp"         // "ef", "af41", "cs0"
	ByVLAN         Key = "vlan"         // the outer tag: "vlan-32", "untagged"
	ByFile         Key = "file"         // one flow, named after the file
	ByFlow         Key = "flow"         // the file's own: a packet list's flow column, or a capture's 5-tuples
)

// Keys lists all keys.
func Keys() []Key {
	return []Key{
		ByFiveTuple, ByConversation, BySource, ByDestination, ByPair, ByPort, ByProtocol, ByDSCP, ByVLAN, ByFile, ByFlow,
	}
}

// flowID holds the header fields that a key keeps.
type flowID struct {
	source, destination         decode.Address
	sourcePort, destinationPort uint16
	number                      uint16 // a protocol, EtherType, code point or VLAN
	network                     decode.Network
	marked                      bool // has ports, or a VLAN tag
}

// keyer turns headers into flows.
type keyer struct {
	identify func(*decode.Headers, *flowID)
	name     func(*flowID) string
}

var keyers = map[Key]keyer{
	ByFiveTuple: ipKeyer(fiveTuple, func(id *flowID) string { return id.tuple(" > ") }),
	ByConversation: ipKeyer(func(h *decode.Headers, id *flowID) {
		fiveTuple(h, id)
		if cmp.Or(cmp.Compare(id.source.High, id.destination.High), cmp.Compare(id.source.Low, id.destination.Low),
			cmp.Compare(id.sourcePort, id.destinationPort)) > 0 {
			id.source, id.destination = id.destination, id.source
			id.sourcePort, id.destinationPort = id.destinationPort, id.sourcePort
		}
	}, func(id *flowID) string { return id.tuple(" <> ") }),
	BySource: ipKeyer(func(h *decode.Headers, id *flowID) {
		*id = flowID{network: h.Network, source: h.Source}
	}, func(id *flowID) string { return id.endpoint(id.source, 0) }),
	ByDestination: ipKeyer(func(h *decode.Headers, id *flowID) {
		*id = flowID{network: h.Network, destination: h.Destination}
	}, func(id *flowID) string { return id.endpoint(id.destination, 0) }),
	ByPair: ipKeyer(func(h *decode.Headers, id *flowID) {
		*id = flowID{network: h.Network, source: h.Source, destination: h.Destination}
	}, func(id *flowID) string { return id.endpoint(id.source, 0) + " > " + id.endpoint(id.destination, 0) }),
	ByPort: ipKeyer(func(h *decode.Headers, id *flowID) {
		*id = flowID{network: eitherIP, number: uint16(h.Protocol), marked: h.HasPorts, sourcePort: min(h.SourcePort, h.DestinationPort)}
	}, func(id *flowID) string {
		if !id.marked {
			return id.protocol()
		}
		return id.protocol() + "/" + strconv.Itoa(int(id.sourcePort))
	}),
	ByProtocol: ipKeyer(func(h *decode.Headers, id *flowID) {
		*id = flowID{network: eitherIP, number: uint16(h.Protocol)}
	}, (*flowID).protocol),
	ByDSCP: ipKeyer(func(h *decode.Headers, id *flowID) {
		*id = flowID{network: eitherIP, number: uint16(h.DSCP)}
	}, func(id *flowID) string { return decode.DSCPName(uint8(id.number)) }),
	ByVLAN: {
		identify: func(h *decode.Headers, id *flowID) { *id = flowID{marked: h.Tags > 0, number: h.VLAN[0]} },
		name: func(id *flowID) string {
			if !id.marked {
				return "untagged"
			}
			return "vlan-" + strconv.Itoa(int(id.number))
		},
	},
}

// eitherIP is the network of a flow that does not tell IPv4 from IPv6.
const eitherIP = decode.IPv4

// ipKeyer applies a key to IP packets, and sorts the others by their kind.
func ipKeyer(identify func(*decode.Headers, *flowID), name func(*flowID) string) keyer {
	return keyer{
		identify: func(h *decode.Headers, id *flowID) {
			if h.IsIP() {
				identify(h, id)
			} else {
				*id = flowID{network: h.Network, number: uint16(h.EtherType)}
			}
		},
		name: func(id *flowID) string {
			if id.network == decode.IPv4 || id.network == decode.IPv6 {
				return name(id)
			}
			return decode.OtherName(id.network, layers.EthernetType(id.number))
		},
	}
}

func fiveTuple(h *decode.Headers, id *flowID) {
	*id = flowID{
		source: h.Source, destination: h.Destination, sourcePort: h.SourcePort, destinationPort: h.DestinationPort,
		number: uint16(h.Protocol), network: h.Network, marked: h.HasPorts,
	}
}

func (id *flowID) protocol() string { return decode.ProtocolName(layers.IPProtocol(id.number)) }

func (id *flowID) endpoint(address decode.Address, port uint16) string {
	if !id.marked {
		return address.Addr(id.network).String()
	}
	return netip.AddrPortFrom(address.Addr(id.network), port).String()
}

func (id *flowID) tuple(arrow string) string {
	return id.protocol() + " " + id.endpoint(id.source, id.sourcePort) + arrow + id.endpoint(id.destination, id.destinationPort)
}
