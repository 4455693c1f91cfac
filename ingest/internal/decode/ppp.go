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
func (h *Headers) serial(data []byte) {
	if len(data) >= ciscoHeaderSize && data[0]&^ciscoBroadcastBit == ciscoUnicast {
		h.etherType(layers.EthernetType(be16(data[ciscoTypeAt:])), data, ciscoHeaderSize)
	} else {
		h.ppp(data, 0)
	}
}

// pppoeHeaderSize is the size of the header of PPP over Ethernet (RFC 2516).
const pppoeHeaderSize = 6

func (h *Headers) pppoe(data []byte, at int) { h.ppp(data, at+pppoeHeaderSize) }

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
	switch protocol {
	case layers.PPPTypeIPv4, layers.PPPTypeIPv6:
		h.ip(data, at)
	case layers.PPPTypeMPLSUnicast, layers.PPPTypeMPLSMulticast:
		h.mpls(data, at)
	default:
		h.Network = PPPControl
	}
}
