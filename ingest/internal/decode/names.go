package decode

import (
	"fmt"
	"strconv"

	"github.com/google/gopacket/layers"
)

// protocolNames names the common numbers in IANA's list of IP protocols.
var protocolNames = map[layers.IPProtocol]string{
	1: "icmp", 2: "igmp", 4: "ipip", 6: "tcp", 17: "udp", 33: "dccp", 41: "ipv6", 46: "rsvp", 47: "gre",
	50: "esp", 51: "ah", 58: "icmp6", 88: "eigrp", 89: "ospf", 103: "pim", 112: "vrrp", 115: "l2tp",
	132: "sctp", 136: "udplite",
}

// etherTypeNames names the common EtherTypes other than IP.
var etherTypeNames = map[layers.EthernetType]string{
	0x0806: "arp", 0x8035: "rarp", 0x809b: "appletalk", 0x80f3: "aarp", 0x8137: "ipx", 0x8808: "pause",
	0x8809: "lacp", 0x8847: "mpls", 0x8848: "mpls", 0x8863: "pppoe-discovery", 0x888e: "eapol", 0x88cc: "lldp",
	0x88e5: "macsec", 0x88f7: "ptp",
}

// ProtocolName returns an IP protocol's everyday name.
func ProtocolName(protocol layers.IPProtocol) string {
	if name, ok := protocolNames[protocol]; ok {
		return name
	}
	return "proto-" + strconv.Itoa(int(protocol))
}

// ProtocolNumber returns the protocol of an everyday name.
func ProtocolNumber(name string) (layers.IPProtocol, bool) {
	for protocol, known := range protocolNames {
		if known == name {
			return protocol, true
		}
	}
	return 0, false
}

// OtherName names the packets of a kind that is not IP.
func OtherName(network Network, etherType layers.EthernetType) string {
	switch network {
	case OtherEtherType:
		if name, ok := etherTypeNames[etherType]; ok {
			return name
		}
		return fmt.Sprintf("ethertype-%04x", uint16(etherType))
	case LLC:
		return "llc"
	case PPPControl:
		return "ppp"
	case Wireless:
		return "wlan"
	default:
		return "undecoded"
	}
}

// DSCPName returns a code point's name from RFC 2474, 2597, 3246 and 8622, or its number.
func DSCPName(dscp uint8) string {
	const expeditedForwarding, lowerEffort = 46, 1
	// The upper 3 bits are a class. In assured forwarding (af), the next 2 are the drop precedence.
	class, drop := dscp>>3, dscp&7
	switch {
	case dscp == expeditedForwarding:
		return "ef"
	case dscp == lowerEffort:
		return "le"
	case drop == 0:
		return fmt.Sprintf("cs%d", class)
	case class >= 1 && class <= 4 && drop%2 == 0:
		return fmt.Sprintf("af%d%d", class, drop/2)
	}
	return fmt.Sprintf("dscp-%d", dscp)
}
