package decode

import (
	"encoding/binary"

	"github.com/google/gopacket/layers"
)

// Link types, as in tcpdump.org's registry. gopacket's own type is too narrow for some.
const (
	LinkNull      = 0
	LinkEthernet  = 1
	LinkPPP       = 9
	LinkPPPSerial = 50
	LinkPPPoE     = 51
	LinkRaw       = 101
	LinkCiscoHDLC = 104
	LinkWireless  = 105
	LinkLoop      = 108
	LinkSLL       = 113
	LinkRadiotap  = 127
	LinkMPLS      = 219
	LinkIPv4      = 228
	LinkIPv6      = 229
	LinkSLL2      = 276
	// Systems once wrote their own numbers for raw IP into files.
	linkRawMost    = 12
	linkRawOpenBSD = 14
)

const (
	etherTypeOldQinQ = 0x9100
	etherTypeRARP    = 0x8035
	maxEthernetSize  = 1500 // up to here the type field is a length
)

// Packet fills h from a packet's captured bytes. It never fails: what it cannot
// read stays [Undecoded]. It reports whether it knows the link type.
func (h *Headers) Packet(linkType uint16, data []byte) (known bool) {
	*h = Headers{}
	switch linkType {
	case LinkEthernet:
		h.ethernet(data, 0)
	case LinkRaw, LinkIPv4, LinkIPv6, linkRawMost, linkRawOpenBSD:
		h.ip(data, 0)
	case LinkNull, LinkLoop:
		h.loopback(data)
	case LinkSLL:
		h.cooked(data, 14, 16)
	case LinkSLL2:
		h.cooked(data, 0, 20)
	case LinkPPP, LinkPPPSerial, LinkCiscoHDLC:
		h.serial(data)
	case LinkPPPoE:
		h.pppoe(data, 0)
	case LinkMPLS:
		h.mpls(data, 0)
	case LinkWireless:
		h.wireless(data, 0, false)
	case LinkRadiotap:
		h.radiotap(data)
	default:
		return false
	}
	return true
}

func (h *Headers) ethernet(data []byte, at int) {
	if len(data) >= at+14 {
		h.etherType(layers.EthernetType(be16(data[at+12:])), data, at+14)
	}
}

func (h *Headers) etherType(kind layers.EthernetType, data []byte, at int) {
	for {
		switch kind {
		case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
			h.ip(data, at)
		case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, etherTypeOldQinQ:
			if len(data) < at+4 {
				return
			}
			if h.Tags < maxTags {
				h.VLAN[h.Tags] = be16(data[at:]) & 0xfff
				h.Tags++
			}
			kind, at = layers.EthernetType(be16(data[at+2:])), at+4
			continue
		case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
			h.mpls(data, at)
		case layers.EthernetTypePPPoESession:
			h.pppoe(data, at)
		case layers.EthernetTypeARP, etherTypeRARP:
			h.Network, h.EtherType = OtherEtherType, kind
			h.arp(data[at:])
		default:
			if kind > maxEthernetSize {
				h.Network, h.EtherType = OtherEtherType, kind
			} else if isSNAP(data, at) {
				kind, at = layers.EthernetType(be16(data[at+6:])), at+8
				continue
			} else {
				h.Network = LLC
			}
		}
		return
	}
}

// isSNAP reports whether an LLC header with an EtherType starts here (RFC 1042 and IEEE 802.1H).
func isSNAP(data []byte, at int) bool {
	return len(data) >= at+8 && string(data[at:at+5]) == "\xaa\xaa\x03\x00\x00" && (data[at+5] == 0 || data[at+5] == 0xf8)
}

// arp notes the sender and the target, which tcpdump's host and net match too.
func (h *Headers) arp(message []byte) {
	if len(message) >= 28 {
		h.Source.Low, h.Destination.Low = uint64(binary.BigEndian.Uint32(message[14:])), uint64(binary.BigEndian.Uint32(message[24:]))
		h.IsARP = true
	}
}

// loopback reads an address family, in the byte order of whatever machine captured it.
func (h *Headers) loopback(data []byte) {
	if len(data) < 4 {
		return
	}
	switch data[0] | data[3] {
	case 2, 10, 23, 24, 28, 30: // IPv4, then IPv6 on Linux, Windows and the BSDs
		h.ip(data, 4)
	}
}

// cooked reads the header that Linux makes up for captures on any device.
func (h *Headers) cooked(data []byte, typeAt, size int) {
	const llc = 4
	if len(data) >= size {
		if kind := be16(data[typeAt:]); kind == llc || kind > maxEthernetSize {
			h.etherType(layers.EthernetType(kind), data, size)
		}
	}
}

// serial tells Cisco's HDLC from PPP by the address byte, for files mix up their link types.
func (h *Headers) serial(data []byte) {
	if len(data) >= 4 && data[0]&0x7f == 0x0f {
		h.etherType(layers.EthernetType(be16(data[2:])), data, 4)
	} else {
		h.ppp(data, 0)
	}
}

func (h *Headers) pppoe(data []byte, at int) { h.ppp(data, at+6) }

func (h *Headers) ppp(data []byte, at int) {
	if len(data) >= at+2 && data[at] == 0xff && data[at+1] == 0x03 {
		at += 2
	}
	if len(data) < at+2 {
		return
	}
	protocol, size := layers.PPPType(be16(data[at:])), 2
	if data[at]&1 == 1 { // compressed to its last byte
		protocol, size = layers.PPPType(data[at]), 1
	}
	switch protocol {
	case layers.PPPTypeIPv4, layers.PPPTypeIPv6:
		h.ip(data, at+size)
	case layers.PPPTypeMPLSUnicast, layers.PPPTypeMPLSMulticast:
		h.mpls(data, at+size)
	default:
		h.Network = PPPControl
	}
}

// mpls passes over the labels. They do not say what they carry, so the first four bits must.
func (h *Headers) mpls(data []byte, at int) {
	for bottom := false; !bottom && len(data) >= at+4; at += 4 {
		bottom = data[at+2]&1 == 1
	}
	h.ip(data, at)
	// A control word starts with 0, and is followed by the Ethernet frame of a pseudowire (RFC 4448).
	if len(data) > at && data[at]>>4 == 0 && h.nesting < maxNesting {
		h.nesting++
		h.ethernet(data, at+4)
	}
	if !h.IsIP() {
		h.Network, h.EtherType = OtherEtherType, layers.EthernetTypeMPLSUnicast
	}
}
