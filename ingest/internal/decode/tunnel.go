package decode

import "github.com/google/gopacket/layers"

const (
	portGTPU       = 2152
	portVXLAN      = 4789
	portLinuxVXLAN = 8472
	etherTypePPP   = 0x880b
	// maxNesting is how many tunnels within tunnels are opened.
	maxNesting = 8
)

// Unwrap replaces the headers of a tunnel with those of the innermost IP packet in it. The VLAN tags stay the link's.
func (h *Headers) Unwrap(data []byte) {
	for h.IsIP() && h.Fragment != LaterFragment && h.nesting < maxNesting {
		inner := Headers{nesting: h.nesting + 1}
		switch at := int(h.TransportAt); {
		case h.Protocol == layers.IPProtocolIPv4 || h.Protocol == layers.IPProtocolIPv6:
			inner.ip(data, at)
		case h.Protocol == layers.IPProtocolGRE:
			inner.gre(data, at)
		case h.Protocol != layers.IPProtocolUDP || len(data) < at+16:
		case h.DestinationPort == portVXLAN || h.DestinationPort == portLinuxVXLAN:
			inner.ethernet(data, at+16)
		case h.DestinationPort == portGTPU || h.SourcePort == portGTPU:
			inner.gtp(data, at+8)
		}
		if !inner.IsIP() {
			return
		}
		inner.Tags, inner.VLAN = h.Tags, h.VLAN
		*h = inner
	}
}

func (h *Headers) gre(data []byte, at int) {
	const checksum, routing, key, sequence, acknowledgement, version = 0x8000, 0x4000, 0x2000, 0x1000, 0x0080, 0x0007
	if len(data) < at+4 {
		return
	}
	flags, kind := be16(data[at:]), layers.EthernetType(be16(data[at+2:]))
	if flags&version == 0 {
		flags &^= acknowledgement
	}
	at += 4
	for _, field := range [...]uint16{checksum, key, sequence, acknowledgement} {
		if flags&field != 0 {
			at += 4
		}
	}
	switch {
	case flags&routing != 0 || len(data) < at:
	case kind == layers.EthernetTypeTransparentEthernetBridging:
		h.ethernet(data, at)
	case kind == etherTypePPP:
		h.ppp(data, at)
	default:
		h.etherType(kind, data, at)
	}
}

func (h *Headers) gtp(data []byte, at int) {
	const versionMask, version1, optionalFields, extended, userData = 0xf0, 0x30, 0x07, 0x04, 0xff
	flags := data[at]
	if flags&versionMask != version1 || data[at+1] != userData {
		return
	}
	if at += 8; flags&optionalFields != 0 {
		at += 4
	}
	// Each extension starts with its length in words, and the byte before it says that it is there.
	for flags&extended != 0 && at < len(data) && data[at-1] != 0 {
		if data[at] == 0 {
			return
		}
		at += 4 * int(data[at])
	}
	h.ip(data, at)
}
