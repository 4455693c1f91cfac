package filter

import (
	"math"
	"slices"
	"strings"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// linkWords all mean the link's header, whatever its kind.
var linkWords = []string{"ether", "link", "fddi", "wlan", "ppp", "tr", "slip"}

func isProtocolWord(token string) bool {
	return protocols[token] != nil || slices.Contains(linkWords, token)
}

// IP protocols that gopacket has no name for.
const (
	protocolIGRP = 9
	protocolPIM  = 103
)

// protocols holds the words that match a protocol by themselves.
var protocols = map[string]Filter{
	"ip":  isIPv4,
	"ip6": isIPv6,

	"tcp":   carries(layers.IPProtocolTCP),
	"udp":   carries(layers.IPProtocolUDP),
	"sctp":  carries(layers.IPProtocolSCTP),
	"ah":    carries(layers.IPProtocolAH),
	"esp":   carries(layers.IPProtocolESP),
	"pim":   carries(protocolPIM),
	"icmp":  both(isIPv4, carries(layers.IPProtocolICMPv4)),
	"igmp":  both(isIPv4, carries(layers.IPProtocolIGMP)),
	"igrp":  both(isIPv4, carries(protocolIGRP)),
	"vrrp":  both(isIPv4, carries(layers.IPProtocolVRRP)),
	"carp":  both(isIPv4, carries(layers.IPProtocolVRRP)),
	"icmp6": both(isIPv6, carries(layers.IPProtocolICMPv6)),

	"arp":    hasEtherType(layers.EthernetTypeARP),
	"rarp":   hasEtherType(decode.EtherTypeRARP),
	"pppoed": hasEtherType(layers.EthernetTypePPPoEDiscovery),
	"aarp":   hasEtherType(0x80f3),
	"mopdl":  hasEtherType(0x6001),
	"moprc":  hasEtherType(0x6002),
	"decnet": hasEtherType(0x6003),
	"lat":    hasEtherType(0x6004),
	"sca":    hasEtherType(0x6007),

	// An LLC header starts with two service access points, of the destination and of the source.
	"llc":     hasLLC,
	"stp":     startsLLC("\x42"),
	"netbeui": startsLLC("\xf0\xf0"),
	"iso":     startsLLC("\xfe\xfe"),
	"clnp":    startsLLC("\xfe\xfe\x03\x81"),
	"esis":    startsLLC("\xfe\xfe\x03\x82"),
	"isis":    startsLLC("\xfe\xfe\x03\x83"),
	"atalk":   either(hasEtherType(0x809b), startsLLC("\xaa\xaa\x03\x08\x00\x07\x80\x9b")),
	"ipx":     either(hasEtherType(0x8137), either(startsLLC("\xe0"), isRawIPX)),
}

func isIPv4(p *Packet) bool { return p.Network == decode.IPv4 }

func isIPv6(p *Packet) bool { return p.Network == decode.IPv6 }

func carries(protocol layers.IPProtocol) Filter {
	return func(p *Packet) bool { return p.Carries(protocol, p.Data) }
}

// hasEtherType matches the packets that are known only by their EtherType.
func hasEtherType(kind layers.EthernetType) Filter {
	return func(p *Packet) bool { return p.Network == decode.OtherEtherType && p.EtherType == kind }
}

func startsLLC(prefix string) Filter {
	return func(p *Packet) bool {
		return p.Network == decode.LLC && string(p.read(int64(p.NetworkAt), len(prefix))) == prefix
	}
}

// isRawIPX matches Novell's frames, which have a length as LLC's do, but no LLC header.
var isRawIPX = startsLLC("\xff\xff")

func hasLLC(p *Packet) bool { return p.HasShim(layers.EthernetTypeLLC) && !isRawIPX(p) }

// otherProtocolNames has the names in IANA's list of IP protocols, and in Debian's, that no flow is named by.
var otherProtocolNames = map[string]layers.IPProtocol{
	"hopopt": 0, "ggp": 3, "ipencap": 4, "st": 5, "egp": 8, "igp": 9, "igrp": 9, "pup": 12, "hmp": 20, "xns-idp": 22,
	"rdp": 27, "iso-tp4": 29, "xtp": 36, "ddp": 37, "idpr-cmtp": 38, "ipv6-route": 43, "ipv6-frag": 44, "idrp": 45,
	"skip": 57, "ipv6-icmp": 58, "ipv6-nonxt": 59, "ipv6-opts": 60, "rspf": 73, "vmtp": 81, "ospfigp": 89, "ax.25": 93,
	"etherip": 97, "encap": 98, "ipcomp": 108, "carp": 112, "isis": 124, "fc": 133, "mobility-header": 135,
	"mpls-in-ip": 137, "manet": 138, "hip": 139, "shim6": 140, "wesp": 141, "rohc": 142, "ethernet": 143,
}

// protoFilter matches the value after proto: a number or a name. tcpdump wants a backslash before some names.
func protoFilter(text string) (Filter, error) {
	name := strings.ToLower(strings.TrimPrefix(text, `\`))
	if protocol, ok := decode.ProtocolNumber(name); ok {
		return carries(protocol), nil
	}
	if protocol, ok := otherProtocolNames[name]; ok {
		return carries(protocol), nil
	}
	number, err := parseNumber(text, "known protocol", math.MaxUint8)
	if err != nil {
		return nil, err
	}
	return carries(layers.IPProtocol(number)), nil
}

// etherProtoNames are those of the protocols that can follow "ether proto".
var etherProtoNames = []string{
	"ip", "ip6", "arp", "rarp", "aarp", "mopdl", "moprc", "decnet", "lat", "sca",
	"stp", "netbeui", "iso", "atalk", "ipx",
}

// etherProtoFilter matches the value after "ether proto". On PPP, a number is also one of PPP's protocols.
func (p *parser) etherProtoFilter(text string) (Filter, error) {
	name := strings.TrimPrefix(text, `\`)
	if slices.Contains(etherProtoNames, name) {
		return protocols[name], nil
	}
	if name == "loopback" {
		return hasEtherType(layers.EthernetTypeEthernetCTP), nil
	}
	number, err := parseNumber(text, "known EtherType", math.MaxUint16)
	if err != nil {
		return nil, err
	}
	inPPP := func(p *Packet) bool { return number != 0 && p.PPPProtocol == uint16(number) }
	return either(p.etherTypeFilter(layers.EthernetType(number)), inPPP), nil
}

// etherTypeFilter matches an EtherType at any place in the frame: that of a tag, or that of what the tags carry.
func (p *parser) etherTypeFilter(kind layers.EthernetType) Filter {
	const snapAccessPoint = 0xaa
	hasShim := func(p *Packet) bool { return p.HasShim(kind) }
	switch kind {
	case layers.EthernetTypeIPv4:
		return isIPv4
	case layers.EthernetTypeIPv6:
		return isIPv6
	case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, decode.EtherTypeOldQinQ:
		return both(hasTag(p.inside.vlan), hasShim)
	case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
		return hasShim
	case snapAccessPoint: // The decoder has gone past a SNAP header that holds an EtherType.
		wasPassed := func(p *Packet) bool { return p.Network != decode.LLC }
		return both(hasShim, either(wasPassed, startsLLC("\xaa")))
	}
	switch {
	case kind <= math.MaxUint8: // As in tcpdump, this is no EtherType but LLC's access point.
		return startsLLC(string([]byte{byte(kind)}))
	case kind <= decode.MaxEthernetLength:
		return func(*Packet) bool { return false }
	default:
		return either(hasShim, hasEtherType(kind))
	}
}
