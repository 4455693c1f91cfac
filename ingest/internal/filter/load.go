package filter

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// header is a place in a packet whose bytes a filter can read, as in tcp[13].
type header struct {
	exists Filter
	at     func(p *Packet) int
}

var headers = map[string]header{
	"ether": {exists: func(*Packet) bool { return true }, at: func(p *Packet) int { return p.HeaderAt() }},
	"radio": {exists: hasRadioHeader, at: func(*Packet) int { return 0 }},

	"ip":   networkHeader("ip"),
	"ip6":  networkHeader("ip6"),
	"arp":  networkHeader("arp"),
	"rarp": networkHeader("rarp"),

	// As in tcpdump, all but icmp6 are read only in IPv4.
	"tcp":   transportHeader(decode.IPv4, layers.IPProtocolTCP),
	"udp":   transportHeader(decode.IPv4, layers.IPProtocolUDP),
	"sctp":  transportHeader(decode.IPv4, layers.IPProtocolSCTP),
	"icmp":  transportHeader(decode.IPv4, layers.IPProtocolICMPv4),
	"igmp":  transportHeader(decode.IPv4, layers.IPProtocolIGMP),
	"igrp":  transportHeader(decode.IPv4, protocolIGRP),
	"pim":   transportHeader(decode.IPv4, protocolPIM),
	"vrrp":  transportHeader(decode.IPv4, layers.IPProtocolVRRP),
	"carp":  transportHeader(decode.IPv4, layers.IPProtocolVRRP),
	"icmp6": transportHeader(decode.IPv6, layers.IPProtocolICMPv6),
}

func hasRadioHeader(p *Packet) bool { return p.FrameAt > 0 && p.WirelessFrame(p.Data) != nil }

// networkHeader is missing from a later fragment that has taken on the headers inside its first fragment's tunnel.
func networkHeader(protocol string) header {
	isProtocol := protocols[protocol]
	return header{
		exists: func(p *Packet) bool { return isProtocol(p) && p.NetworkAt >= 0 },
		at:     func(p *Packet) int { return int(p.NetworkAt) },
	}
}

// transportHeader is missing from every later fragment.
func transportHeader(network decode.Network, protocol layers.IPProtocol) header {
	return header{
		exists: func(p *Packet) bool {
			return p.Network == network && p.Protocol == protocol && p.Fragment != decode.LaterFragment
		},
		at: func(p *Packet) int { return int(p.TransportAt) },
	}
}

// pppAt returns where the link's header is after the keyword pppoes, which makes it that of PPP.
func pppAt(p *Packet) int {
	if _, at, ok := p.PPPoE(p.Data); ok {
		return at
	}
	return p.HeaderAt()
}

// load reads a protocol, and an offset and a size in brackets.
func (r *relationParser) load() (quantity, error) {
	protocol := r.takeAny()
	r.take("[")
	if slices.Contains(linkWords, protocol) {
		protocol = "ether"
	}
	start := headers[protocol].at
	if start == nil {
		known := strings.Join(slices.Sorted(maps.Keys(headers)), ", ")
		return quantity{}, fmt.Errorf("the bytes of %q cannot be read; use one of %s", protocol, known)
	}
	if protocol == "ether" && r.inside.pppoes > 0 {
		start = pppAt
	}
	r.needs(protocol)

	offset, err := r.arithmetic(loosest)
	if err != nil {
		return quantity{}, err
	}
	size, err := r.loadSize()
	if err != nil {
		return quantity{}, err
	}
	if r.take("]") == "" {
		return quantity{}, r.unexpected("a closing bracket")
	}
	return quantity{of: func(p *Packet) (value uint32) {
		for _, b := range p.read(int64(start(p))+int64(offset.of(p)), size) {
			value = value<<8 | uint32(b)
		}
		return value
	}}, nil
}

// loadSize reads the colon and the number of bytes, if they are there.
func (r *relationParser) loadSize() (int, error) {
	if r.take(":") == "" {
		return 1, nil
	}
	text, err := r.word("a size")
	if err != nil {
		return 0, err
	}
	size, err := parseNumber(text, "size", 4)
	if err != nil || size == 0 || size == 3 {
		return 0, fmt.Errorf("%q is no size to read; give 1, 2 or 4 bytes", text)
	}
	return int(size), nil
}

// read returns size bytes from an offset on. If they were not all captured, it rejects the packet and returns nil.
func (p *Packet) read(at int64, size int) []byte {
	end := at + int64(size)
	if at < 0 || end > int64(len(p.Data)) {
		p.rejected = true
		return nil
	}
	return p.Data[at:end]
}

// namedNumbers holds tcpdump's names for offsets, for TCP's flags, and for the types of ICMP and ICMPv6.
var namedNumbers = map[string]uint32{
	"tcpflags": 13, "icmptype": 0, "icmpcode": 1, "icmp6type": 0, "icmp6code": 1,

	"tcp-fin": 0x01, "tcp-syn": 0x02, "tcp-rst": 0x04, "tcp-push": 0x08,
	"tcp-ack": 0x10, "tcp-urg": 0x20, "tcp-ece": 0x40, "tcp-cwr": 0x80,

	"icmp-echoreply": 0, "icmp-unreach": 3, "icmp-sourcequench": 4, "icmp-redirect": 5, "icmp-echo": 8,
	"icmp-routeradvert": 9, "icmp-routersolicit": 10, "icmp-timxceed": 11, "icmp-paramprob": 12, "icmp-tstamp": 13,
	"icmp-tstampreply": 14, "icmp-ireq": 15, "icmp-ireqreply": 16, "icmp-maskreq": 17, "icmp-maskreply": 18,

	"icmp6-destinationunreach": 1, "icmp6-packettoobig": 2, "icmp6-timeexceeded": 3, "icmp6-parameterproblem": 4,
	"icmp6-echo": 128, "icmp6-echoreply": 129, "icmp6-multicastlistenerquery": 130,
	"icmp6-multicastlistenerreportv1": 131, "icmp6-multicastlistenerdone": 132, "icmp6-routersolicit": 133,
	"icmp6-routeradvert": 134, "icmp6-neighborsolicit": 135, "icmp6-neighboradvert": 136, "icmp6-redirect": 137,
	"icmp6-routerrenum": 138, "icmp6-nodeinformationquery": 139, "icmp6-nodeinformationresponse": 140,
	"icmp6-ineighbordiscoverysolicit": 141, "icmp6-ineighbordiscoveryadvert": 142,
	"icmp6-multicastlistenerreportv2": 143, "icmp6-homeagentdiscoveryrequest": 144,
	"icmp6-homeagentdiscoveryreply": 145, "icmp6-mobileprefixsolicit": 146, "icmp6-mobileprefixadvert": 147,
	"icmp6-certpathsolicit": 148, "icmp6-certpathadvert": 149, "icmp6-multicastrouteradvert": 151,
	"icmp6-multicastroutersolicit": 152, "icmp6-multicastrouterterm": 153,
}
