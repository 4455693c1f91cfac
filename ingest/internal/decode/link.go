package decode

import (
	"encoding/binary"

	"github.com/google/gopacket/layers"
)

// The link types, as in tcpdump.org's list of link-layer header types. Some do not fit gopacket's type, a byte.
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
	// Old files give raw IP the number that their system used for it.
	linkRawMostSystems = 12
	linkRawOpenBSD     = 14
)

// Packet fills h from a packet's captured bytes, and reports whether the link type is known.
// It never fails: a packet that it cannot read stays [Undecoded].
func (h *Headers) Packet(linkType uint16, data []byte) (known bool) {
	*h = Headers{}
	switch linkType {
	case LinkEthernet:
		h.IsEthernet = len(data) >= ethernetHeaderSize
		h.ethernet(data, 0)
	case LinkRaw, LinkIPv4, LinkIPv6, linkRawMostSystems, linkRawOpenBSD:
		h.ip(data, 0)
	case LinkNull, LinkLoop:
		h.loopback(data)
	case LinkSLL:
		h.sll(data)
	case LinkSLL2:
		h.sll2(data)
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

// The Ethernet header (IEEE 802.3), and the VLAN tag (IEEE 802.1Q) as it follows the EtherType that announces it.
const (
	ethernetTypeAt     = 12
	ethernetHeaderSize = 14
	// maxEthernetLength is the largest value of the type field that is a length, and not an EtherType.
	maxEthernetLength = 1500

	vlanIDMask  = 0x0fff
	vlanTypeAt  = 2
	vlanTagSize = 4
)

// EtherTypes that gopacket has no name for.
const (
	etherTypeOldQinQ = 0x9100 // the outer VLAN tag, before IEEE 802.1ad
	etherTypeRARP    = 0x8035
	etherTypePPP     = 0x880b
)

func (h *Headers) ethernet(data []byte, at int) {
	if len(data) >= at+ethernetHeaderSize {
		h.etherType(layers.EthernetType(be16(data[at+ethernetTypeAt:])), data, at+ethernetHeaderSize)
	}
}

// etherType reads what an EtherType announces. A VLAN tag or a SNAP header ends in another EtherType.
func (h *Headers) etherType(kind layers.EthernetType, data []byte, at int) {
	for {
		switch kind {
		case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
			h.ip(data, at)
		case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, etherTypeOldQinQ:
			if len(data) < at+vlanTagSize {
				return
			}
			if h.Tags < maxTags {
				h.VLAN[h.Tags] = be16(data[at:]) & vlanIDMask
				h.Tags++
			}
			kind = layers.EthernetType(be16(data[at+vlanTypeAt:]))
			at += vlanTagSize
			continue
		case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
			h.mpls(data, at)
		case layers.EthernetTypePPPoESession:
			h.pppoe(data, at)
		case layers.EthernetTypeARP, etherTypeRARP:
			h.notIP(kind)
			h.arp(data[at:])
		default:
			if kind > maxEthernetLength {
				h.notIP(kind)
				return
			}
			if !isSNAP(data, at) {
				h.Network = LLC
				return
			}
			kind = layers.EthernetType(be16(data[at+snapTypeAt:]))
			at += snapHeaderSize
			continue
		}
		return
	}
}

// notIP records a packet that is known only by its EtherType.
func (h *Headers) notIP(kind layers.EthernetType) {
	h.Network = OtherEtherType
	h.EtherType = kind
}

// An IEEE 802.2 LLC header with its SNAP extension: three fixed bytes, a three-byte organisation code, and a type.
const (
	snapPrefix     = "\xaa\xaa\x03\x00\x00" // all but the last byte of the organisation code
	snapTypeAt     = 6
	snapHeaderSize = 8

	// The type is an EtherType if the organisation code ends in one of these.
	snapRFC1042      = 0x00
	snapBridgeTunnel = 0xf8 // IEEE 802.1H
)

// isSNAP reports whether a SNAP header with an EtherType starts at the offset.
func isSNAP(data []byte, at int) bool {
	const last = len(snapPrefix)
	return len(data) >= at+snapHeaderSize && string(data[at:at+last]) == snapPrefix &&
		(data[at+last] == snapRFC1042 || data[at+last] == snapBridgeTunnel)
}

// An ARP message for IPv4 over Ethernet (RFC 826).
const (
	arpSenderAt = 14
	arpTargetAt = 24
	arpSize     = 28
)

// arp notes the IP addresses of the sender and the target, because tcpdump's host and net match them too.
func (h *Headers) arp(message []byte) {
	if len(message) >= arpSize {
		h.Source.Low = uint64(binary.BigEndian.Uint32(message[arpSenderAt:]))
		h.Destination.Low = uint64(binary.BigEndian.Uint32(message[arpTargetAt:]))
		h.IsARP = true
	}
}

// The header of LinkNull and LinkLoop is an address family. Each system has its own number for IPv6.
const (
	loopbackHeaderSize = 4

	familyIPv4        = 2
	familyIPv6Linux   = 10
	familyIPv6Windows = 23
	familyIPv6NetBSD  = 24 // and OpenBSD
	familyIPv6FreeBSD = 28
	familyIPv6MacOS   = 30
)

func (h *Headers) loopback(data []byte) {
	if len(data) < loopbackHeaderSize {
		return
	}
	h.FrameAt = loopbackHeaderSize
	// The family is in the byte order of the machine that captured it, so it is the first byte or the last.
	switch data[0] | data[loopbackHeaderSize-1] {
	case familyIPv4, familyIPv6Linux, familyIPv6Windows, familyIPv6NetBSD, familyIPv6FreeBSD, familyIPv6MacOS:
		h.ip(data, loopbackHeaderSize)
	}
}

// An entry of the MPLS label stack (RFC 3032), and the control word of a pseudowire (RFC 4448).
const (
	mplsLabelSize  = 4
	mplsBottomAt   = 2
	mplsBottomFlag = 0x01 // This is the last label.

	controlWordSize = 4
)

// mpls skips the labels. They do not say what they carry, so the first four bits after them decide:
// 4 or 6 is a version of IP, and 0 starts a control word, which an Ethernet frame follows.
func (h *Headers) mpls(data []byte, at int) {
	for bottom := false; !bottom && len(data) >= at+mplsLabelSize; at += mplsLabelSize {
		bottom = data[at+mplsBottomAt]&mplsBottomFlag != 0
	}
	h.ip(data, at)
	if len(data) > at && data[at]>>4 == 0 && h.nesting < maxNesting {
		h.nesting++
		h.ethernet(data, at+controlWordSize)
	}
	if !h.IsIP() {
		h.notIP(layers.EthernetTypeMPLSUnicast)
	}
}
