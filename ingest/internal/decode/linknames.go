package decode

import "strconv"

var linkNames = map[uint16]string{
	LinkNull: "loopback", LinkLoop: "loopback", LinkEthernet: "Ethernet", LinkPPP: "PPP", LinkPPPSerial: "PPP",
	LinkPPPoE: "PPPoE", LinkCiscoHDLC: "Cisco HDLC", LinkWireless: "802.11", LinkRadiotap: "802.11 with radiotap",
	LinkSLL: "Linux SLL", LinkSLL2: "Linux SLL2", LinkMPLS: "MPLS", LinkRaw: "raw IP", linkRawMostSystems: "raw IP",
	linkRawOpenBSD: "raw IP", LinkIPv4: "raw IPv4", LinkIPv6: "raw IPv6",
}

// LinkName returns a link type's everyday name, such as "Ethernet". One that is not known is "link type 147".
func LinkName(linkType uint16) string {
	if name, ok := linkNames[linkType]; ok {
		return name
	}
	return "link type " + strconv.Itoa(int(linkType))
}
