package decode

import "github.com/google/gopacket/layers"

// The header of Cisco's HDLC (RFC 1547): an address, a control byte and an EtherType.
const (
	ciscoUnicast      = 0x0f
	ciscoBroadcastBit = 0x80
	ciscoTypeAt       = 2
	ciscoHeaderSize   = 4
)

// serial reads a packet of a serial line. Files mix up the link types of Cisco's HDLC and PPP, so the address decides.
func (h *Headers) serial(data []byte, at int) {
	if len(data) >= at+ciscoHeaderSize && data[at]&^ciscoBroadcastBit == ciscoUnicast {
		h.etherType(layers.EthernetType(be16(data[at+ciscoTypeAt:])), data, at+ciscoHeaderSize)
	} else {
		h.ppp(data, at)
	}
}

// serialWithDirection reads a pseudo-header of one byte, and then the packet.
func (h *Headers) serialWithDirection(data []byte, at int) {
	if len(data) > at {
		h.Direction = serialDirection(data[at])
		h.link(LinkPPP, data, at+1)
	}
}

// pppd reads a packet as the PPP daemon logs it, with its direction in place of its address.
func (h *Headers) pppd(data []byte, at int) {
	if len(data) > at {
		h.Direction = serialDirection(data[at])
		h.ppp(data, at+pppFramingSize)
	}
}

func serialDirection(sent byte) Direction {
	if sent != 0 {
		return Outbound
	}
	return Inbound
}

// The header of PPP over Ethernet (RFC 2516).
const (
	pppoeSessionAt  = 2
	pppoeHeaderSize = 6
)

func (h *Headers) pppoe(data []byte, at int) {
	h.shims |= shimPPPoE
	h.pppoeAt = uint16(at)
	h.ppp(data, at+pppoeHeaderSize)
}

// PPPoE returns the id of the frame's PPPoE session and the offset of its PPP header, if it has them.
func (l *Link) PPPoE(data []byte) (session uint16, pppAt int, ok bool) {
	header := field(data, int(l.pppoeAt), pppoeHeaderSize)
	if l.shims&shimPPPoE == 0 || header == nil {
		return 0, 0, false
	}
	return be16(header[pppoeSessionAt:]), int(l.pppoeAt) + pppoeHeaderSize, true
}

// A PPP packet starts with its protocol (RFC 1661). An address and a control byte may stand before it (RFC 1662).
const (
	pppAddress      = 0xff
	pppControl      = 0x03
	pppFramingSize  = 2
	pppProtocolSize = 2
)

func (h *Headers) ppp(data []byte, at int) {
	if len(data) >= at+pppFramingSize && data[at] == pppAddress && data[at+1] == pppControl {
		at += pppFramingSize
	}
	if len(data) < at+pppProtocolSize {
		return
	}
	// Only the last byte of a protocol is odd. If the first is, the protocol has been compressed to that byte.
	var protocol layers.PPPType
	if data[at]&1 == 1 {
		protocol = layers.PPPType(data[at])
		at++
	} else {
		protocol = layers.PPPType(be16(data[at:]))
		at += pppProtocolSize
	}
	h.PPPProtocol = uint16(protocol)
	switch protocol {
	case layers.PPPTypeIPv4, layers.PPPTypeIPv6:
		h.ip(data, at)
	case layers.PPPTypeMPLSUnicast, layers.PPPTypeMPLSMulticast:
		h.mpls(data, at)
	default:
		h.Network = PPPControl
	}
}
