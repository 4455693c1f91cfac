package decode

import (
	"math"
	"strconv"
)

// The link types, as in tcpdump.org's list of link-layer header types. Some do not fit gopacket's type, a byte.
const (
	LinkNull      = 0
	LinkEthernet  = 1
	LinkPPP       = 9
	LinkFDDI      = 10
	LinkPPPSerial = 50
	LinkPPPoE     = 51
	LinkRaw       = 101
	LinkCiscoHDLC = 104
	LinkWireless  = 105
	LinkLoop      = 108
	LinkSLL       = 113
	LinkPFLog     = 117
	LinkPrism     = 119
	LinkRadiotap  = 127
	LinkAVS       = 163
	LinkPPPD      = 166
	LinkPPI       = 192
	LinkMPLS      = 219
	LinkIPv4      = 228
	LinkIPv6      = 229
	LinkNFLog     = 239
	LinkPKTAP     = 258
	LinkSLL2      = 276

	linkPPPWithDirection  = 204
	linkHDLCWithDirection = 205

	// Some systems write their own number in place of the list's.
	linkRawMostSystems = 12
	linkRawOpenBSD     = 14
	linkPKTAPMacOS     = 149
)

var linkNames = map[uint16]string{
	LinkNull:              "loopback",
	LinkEthernet:          "Ethernet",
	LinkPPP:               "PPP",
	LinkFDDI:              "FDDI",
	LinkPPPSerial:         "PPP",
	LinkPPPoE:             "PPPoE",
	LinkRaw:               "raw IP",
	LinkCiscoHDLC:         "Cisco HDLC",
	LinkWireless:          "802.11",
	LinkLoop:              "loopback",
	LinkSLL:               "Linux SLL",
	LinkPFLog:             "pflog",
	LinkPrism:             "802.11 with Prism headers",
	LinkRadiotap:          "802.11 with radiotap",
	LinkAVS:               "802.11 with AVS headers",
	LinkPPPD:              "PPP with direction",
	LinkPPI:               "PPI",
	LinkMPLS:              "MPLS",
	LinkIPv4:              "raw IPv4",
	LinkIPv6:              "raw IPv6",
	LinkNFLog:             "NFLOG",
	LinkPKTAP:             "PKTAP",
	LinkSLL2:              "Linux SLL2",
	linkPPPWithDirection:  "PPP with direction",
	linkHDLCWithDirection: "Cisco HDLC with direction",
	linkRawMostSystems:    "raw IP",
	linkRawOpenBSD:        "raw IP",
	linkPKTAPMacOS:        "PKTAP",
}

// LinkName returns a link type's everyday name, such as "Ethernet". One that is not known is "link type 147".
func LinkName(linkType uint16) string {
	if name, ok := linkNames[linkType]; ok {
		return name
	}
	return "link type " + strconv.Itoa(int(linkType))
}

// Packet fills h from a packet's captured bytes, and reports whether the link type is known.
// It never fails: a packet that it cannot read stays [Undecoded].
func (h *Headers) Packet(linkType uint16, data []byte) (known bool) {
	*h = Headers{}
	if linkType == LinkEthernet { // Most packets are spared the search among all link types.
		h.IsEthernet = len(data) >= ethernetHeaderSize
		if !h.common(data) {
			h.ethernet(data, 0)
		}
		return true
	}
	return h.link(linkType, data, 0)
}

// link reads what a link type announces, and reports whether it is known.
// A pseudo-header comes back here with the link type that follows it, and so moves FrameAt on.
func (h *Headers) link(linkType uint16, data []byte, at int) (known bool) {
	h.FrameAt = int32(at)
	if at > len(data) { // The capture ends within a pseudo-header.
		return true
	}
	switch linkType {
	case LinkEthernet:
		h.IsEthernet = len(data) >= at+ethernetHeaderSize
		h.ethernet(data, at)
	case LinkRaw, LinkIPv4, LinkIPv6, linkRawMostSystems, linkRawOpenBSD:
		h.ip(data, at)
	case LinkSLL:
		h.sll(data, at)
	case LinkSLL2:
		h.sll2(data, at)
	case LinkNFLog:
		h.nflog(data, at)
	case LinkNull, LinkLoop:
		h.loopback(data, at)
	case LinkPFLog:
		h.pflog(data, at)
	case LinkPKTAP, linkPKTAPMacOS:
		h.pktap(data, at)
	case LinkPPI:
		h.ppi(data, at)
	case LinkPPP, LinkPPPSerial, LinkCiscoHDLC:
		h.serial(data, at)
	case linkPPPWithDirection, linkHDLCWithDirection:
		h.serialWithDirection(data, at)
	case LinkPPPD:
		h.pppd(data, at)
	case LinkPPPoE:
		h.pppoe(data, at)
	case LinkMPLS:
		h.mpls(data, at)
	case LinkFDDI:
		h.fddi(data, at)
	case LinkWireless:
		h.wirelessLink(data, at, false)
	case LinkRadiotap:
		h.radiotap(data, at)
	case LinkPrism:
		h.prism(data, at)
	case LinkAVS:
		h.avs(data, at)
	default:
		return false
	}
	return true
}

// nestedLink reads a packet whose link type is given by the header before it.
func (h *Headers) nestedLink(linkType uint32, data []byte, at int) {
	if h.nesting < maxNesting && linkType <= math.MaxUint16 {
		h.nesting++
		h.link(uint16(linkType), data, at)
	}
}
