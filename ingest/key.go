package ingest

import (
	"cmp"
	"net/netip"
	"strconv"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// Key says which packets belong to the same flow.
type Key string

// The keys, each with an example of a flow's name. All but ByFile and ByFlow need the packets' headers.
// Under the keys of IP, other packets form a flow for each kind, such as "arp" or "undecoded".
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
	ByDirection    Key = "direction"    // as the capture records it: "inbound", "outbound", "no-direction"
	ByInterface    Key = "interface"    // "eth0" if the file names it, else "ifindex-2" or "no-interface"
	ByFile         Key = "file"         // one flow, named after the file
	ByFlow         Key = "flow"         // the file's own: a packet list's flow column, or a capture's 5-tuples
)

// Keys lists all keys.
func Keys() []Key {
	return []Key{
		ByFiveTuple, ByConversation, BySource, ByDestination, ByPair,
		ByPort, ByProtocol, ByDSCP, ByVLAN, ByFile, ByFlow, ByDirection, ByInterface,
	}
}

// flowID holds the header fields that a key keeps. The others are zero.
type flowID struct {
	source, destination         decode.Address
	sourcePort, destinationPort uint16
	number                      uint16 // an IP protocol, an EtherType, a DSCP or a VLAN, depending on the key
	network                     decode.Network
	hasPorts                    bool
}

// keyRule is how a key turns headers into flows. identify runs for every packet, and name once for each flow.
type keyRule struct {
	identify func(*decode.Headers, *flowID)
	name     func(*flowID) string
	ofIP     bool // It is for IP packets. Others go by [keepKind].
}

// The signs between the two ends in a flow's name.
const (
	oneWay   = " > "
	bothWays = " <> "
)

var keyRules = map[Key]keyRule{
	ByFiveTuple:    ipRule(keepFiveTuple, func(id *flowID) string { return id.tuple(oneWay) }),
	ByConversation: ipRule(keepConversation, func(id *flowID) string { return id.tuple(bothWays) }),
	BySource:       ipRule(keepSource, (*flowID).from),
	ByDestination:  ipRule(keepDestination, (*flowID).to),
	ByPair:         ipRule(keepPair, func(id *flowID) string { return id.from() + oneWay + id.to() }),
	ByPort:         ipRule(keepPort, (*flowID).service),
	ByProtocol:     ipRule(keepProtocol, (*flowID).protocol),
	ByDSCP:         ipRule(keepDSCP, func(id *flowID) string { return decode.DSCPName(uint8(id.number)) }),
	ByVLAN:         {identify: keepVLAN, name: (*flowID).vlan},
	ByDirection:    {identify: keepDirection, name: (*flowID).direction},
	ByInterface:    {identify: keepInterface, name: (*flowID).device},
}

// ipRule returns a rule that applies the two functions to IP packets, and sorts other packets by their kind.
func ipRule(identify func(*decode.Headers, *flowID), name func(*flowID) string) keyRule {
	return keyRule{
		ofIP:     true,
		identify: identify,
		name: func(id *flowID) string {
			if id.network == decode.IPv4 || id.network == decode.IPv6 {
				return name(id)
			}
			return decode.OtherName(id.network, layers.EthernetType(id.number))
		},
	}
}

func keepKind(h *decode.Headers, id *flowID) {
	*id = flowID{network: h.Network, number: uint16(h.EtherType)}
}

// keepFiveTuple copies each half of an address by itself. The halves have just been
// stored one by one, and a processor stalls if it has to load both at once.
func keepFiveTuple(h *decode.Headers, id *flowID) {
	id.source.High, id.source.Low = h.Source.High, h.Source.Low
	id.destination.High, id.destination.Low = h.Destination.High, h.Destination.Low
	id.sourcePort, id.destinationPort = h.SourcePort, h.DestinationPort
	id.number = uint16(h.Protocol)
	id.network = h.Network
	id.hasPorts = h.HasPorts
}

// keepConversation puts the lower end first, so that both directions have the same id.
func keepConversation(h *decode.Headers, id *flowID) {
	keepFiveTuple(h, id)
	order := cmp.Or(
		cmp.Compare(id.source.High, id.destination.High),
		cmp.Compare(id.source.Low, id.destination.Low),
		cmp.Compare(id.sourcePort, id.destinationPort),
	)
	if order > 0 {
		id.source, id.destination = id.destination, id.source
		id.sourcePort, id.destinationPort = id.destinationPort, id.sourcePort
	}
}

func keepSource(h *decode.Headers, id *flowID) {
	*id = flowID{network: h.Network, source: h.Source}
}

func keepDestination(h *decode.Headers, id *flowID) {
	*id = flowID{network: h.Network, destination: h.Destination}
}

func keepPair(h *decode.Headers, id *flowID) {
	*id = flowID{network: h.Network, source: h.Source, destination: h.Destination}
}

// eitherIP is the network of a flow that does not tell IPv4 from IPv6.
const eitherIP = decode.IPv4

func keepPort(h *decode.Headers, id *flowID) {
	*id = flowID{
		network:    eitherIP,
		number:     uint16(h.Protocol),
		hasPorts:   h.HasPorts,
		sourcePort: min(h.SourcePort, h.DestinationPort),
	}
}

func keepProtocol(h *decode.Headers, id *flowID) {
	*id = flowID{network: eitherIP, number: uint16(h.Protocol)}
}

func keepDSCP(h *decode.Headers, id *flowID) {
	*id = flowID{network: eitherIP, number: uint16(h.DSCP)}
}

// untagged stands for the VLAN of a packet that has no tag. A real VLAN id has only 12 bits.
const untagged = 0xffff

func keepVLAN(h *decode.Headers, id *flowID) {
	*id = flowID{number: untagged}
	if h.Tags > 0 {
		id.number = h.VLAN[0]
	}
}

func keepDirection(h *decode.Headers, id *flowID) {
	*id = flowID{number: uint16(h.Direction)}
}

// keepInterface puts the index into an address, since it has 32 bits. The number says whether there is one.
func keepInterface(h *decode.Headers, id *flowID) {
	*id = flowID{}
	if h.HasInterface {
		*id = flowID{number: 1, source: decode.Address{Low: uint64(h.Interface)}}
	}
}

// The methods below spell the parts of a flow's name.

func (id *flowID) protocol() string { return decode.ProtocolName(layers.IPProtocol(id.number)) }

func (id *flowID) from() string { return id.endpoint(id.source, id.sourcePort) }

func (id *flowID) to() string { return id.endpoint(id.destination, id.destinationPort) }

func (id *flowID) endpoint(address decode.Address, port uint16) string {
	if !id.hasPorts {
		return address.Addr(id.network).String()
	}
	return netip.AddrPortFrom(address.Addr(id.network), port).String()
}

func (id *flowID) tuple(arrow string) string {
	return id.protocol() + " " + id.from() + arrow + id.to()
}

func (id *flowID) service() string {
	if !id.hasPorts {
		return id.protocol()
	}
	return id.protocol() + "/" + strconv.Itoa(int(id.sourcePort))
}

func (id *flowID) direction() string {
	switch decode.Direction(id.number) {
	case decode.Inbound:
		return "inbound"
	case decode.Outbound:
		return "outbound"
	default:
		return "no-direction"
	}
}

func (id *flowID) device() string {
	if id.number == 0 {
		return "no-interface"
	}
	return "ifindex-" + strconv.FormatUint(id.source.Low, 10)
}

func (id *flowID) vlan() string {
	if id.number == untagged {
		return "untagged"
	}
	return "vlan-" + strconv.Itoa(int(id.number))
}
