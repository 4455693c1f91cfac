package decode

import "github.com/google/gopacket/layers"

// Link types, as in tcpdump.org's registry. gopacket's own type is too narrow for some.
const (
	LinkNull      = 0
	LinkEthernet  = 1
	LinkRaw       = 101
	LinkIPv4      = 228
	LinkIPv6      = 229
	LinkPPPSerial = 50
)

const (
	etherTypeOldQinQ = 0x9100
	maxEthernetSize  = 1500 // up to here the type field is a length
)

// Packet fills h from a packet's captured bytes. It never fails: what it cannot read stays [Undecoded].
func (h *Headers) Packet(linkType uint16, data []byte) {
	*h = Headers{}
	switch linkType {
	case LinkEthernet:
		h.ethernet(data, 0)
	case LinkRaw, LinkIPv4, LinkIPv6:
		h.ip(data, 0)
	}
}

func (h *Headers) ethernet(data []byte, at int) {
	if len(data) >= at+14 {
		h.etherType(layers.EthernetType(be16(data[at+12:])), data, at+14)
	}
}

func (h *Headers) etherType(kind layers.EthernetType, data []byte, at int) {
	for {
		switch {
		case kind == layers.EthernetTypeIPv4 || kind == layers.EthernetTypeIPv6:
			h.ip(data, at)
			return
		case kind == layers.EthernetTypeDot1Q || kind == layers.EthernetTypeQinQ || kind == etherTypeOldQinQ:
			if len(data) < at+4 {
				return
			}
			if h.Tags < maxTags {
				h.VLAN[h.Tags] = be16(data[at:]) & 0xfff
				h.Tags++
			}
			kind, at = layers.EthernetType(be16(data[at+2:])), at+4
		case kind <= maxEthernetSize:
			if !isSNAP(data, at) {
				h.Network = LLC
				return
			}
			kind, at = layers.EthernetType(be16(data[at+6:])), at+8
		default:
			h.Network, h.EtherType = OtherEtherType, kind
			return
		}
	}
}

// isSNAP reports whether an LLC header with an EtherType starts here (RFC 1042 and IEEE 802.1H).
func isSNAP(data []byte, at int) bool {
	return len(data) >= at+8 && string(data[at:at+5]) == "\xaa\xaa\x03\x00\x00" && (data[at+5] == 0 || data[at+5] == 0xf8)
}
