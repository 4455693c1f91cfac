package decode

import "github.com/google/gopacket/layers"

// These are the tunnels over UDP that can be opened. Each has a function that knows it by the start of the payload,
// and a method that reads it. Both rely on signatureSize bytes of the payload having been captured.

// The header of VXLAN (RFC 7348), and of its generic protocol extension (draft-ietf-nvo3-vxlan-gpe).
const (
	vxlanHeaderSize = 8
	vxlanPlainFlags = 0x08000000 // Of the first 32 bits, only that for a valid network id is set.

	gpeFlagsMask  = 0xfc // all but the flags for broadcasts and for maintenance
	gpeFlags      = 0x0c // version 0, with a network id and a protocol
	gpeProtocolAt = 3

	gpeIPv4     = 1
	gpeIPv6     = 2
	gpeEthernet = 3
	gpeMPLS     = 5
)

// isVXLAN also takes other flags, which many extensions set, if a frame follows them.
func isVXLAN(payload []byte) bool {
	if be32(payload) == vxlanPlainFlags {
		return true
	}
	kind := field(payload, vxlanHeaderSize+ethernetTypeAt, etherTypeSize)
	return kind != nil && isCommonEtherType(layers.EthernetType(be16(kind)))
}

func isCommonEtherType(kind layers.EthernetType) bool {
	return kind == layers.EthernetTypeIPv4 || kind == layers.EthernetTypeIPv6 || kind == layers.EthernetTypeARP ||
		kind > MaxEthernetLength && shimOf(kind) != 0
}

func isGPE(payload []byte) bool {
	return payload[0]&gpeFlagsMask == gpeFlags && be16(payload[1:]) == 0
}

func (h *Headers) gpe(data []byte, at int) {
	switch data[at+gpeProtocolAt] {
	case gpeIPv4, gpeIPv6:
		h.ip(data, at+vxlanHeaderSize)
	case gpeEthernet:
		h.ethernet(data, at+vxlanHeaderSize)
	case gpeMPLS:
		h.mpls(data, at+vxlanHeaderSize)
	}
}

// The Geneve header (RFC 8926). Its first byte holds a version of 0, and the options' length in words of 4 bytes.
const (
	geneveWordsMask  = 0x3f
	geneveTypeAt     = 2
	geneveHeaderSize = 8
)

func isGeneve(payload []byte) bool {
	return payload[0]&^geneveWordsMask == 0 && isCommonEtherType(layers.EthernetType(be16(payload[geneveTypeAt:])))
}

func (h *Headers) geneve(data []byte, at int) {
	kind := layers.EthernetType(be16(data[at+geneveTypeAt:]))
	h.etherType(kind, data, at+geneveHeaderSize+4*int(data[at]&geneveWordsMask))
}

// The GTP-U header of mobile networks (3GPP TS 29.281). It starts with a byte of flags.
const (
	gtpMessageTypeAt = 1
	gtpHeaderSize    = 8
	gtpOptionalSize  = 4

	gtpVersionMask   = 0xf0 // the version and the protocol type
	gtpVersion1      = 0x30
	gtpOptionalFlags = 0x07 // If any of these is set, all the optional fields are there.
	gtpExtended      = 0x04 // Extension headers may follow.

	gtpUserData = 0xff // the type of message that carries a packet
)

func isGTP(payload []byte) bool {
	return payload[0]&gtpVersionMask == gtpVersion1 && payload[gtpMessageTypeAt] == gtpUserData
}

func (h *Headers) gtp(data []byte, at int) {
	flags := data[at]
	at += gtpHeaderSize
	if flags&gtpOptionalFlags != 0 {
		at += gtpOptionalSize
	}
	// The byte before an extension header is its type, or 0 if none follows.
	// The header's own first byte is its length in words of 4 bytes.
	for flags&gtpExtended != 0 && at < len(data) && data[at-1] != 0 {
		words := int(data[at])
		if words == 0 {
			return
		}
		at += 4 * words
	}
	h.ip(data, at)
}

// The header of TZSP, in which routers send the packets that they sniff. Tags follow it.
const (
	tzspVersion    = 1
	tzspTypeAt     = 1
	tzspContentAt  = 2
	tzspHeaderSize = 4

	tzspTransmitted = 1 // Type 0 is a received packet, and the types above 1 carry none.

	// These two tags are one byte. All others go on with a length and a value.
	tzspPadding = 0
	tzspEnd     = 1
)

// tzspLinkTypes translates TZSP's numbers for its content.
var tzspLinkTypes = map[uint16]uint32{
	1: LinkEthernet, 4: LinkPPP, 5: LinkFDDI, 7: LinkRaw,
	18: LinkWireless, 119: LinkPrism, 126: LinkRadiotap, 127: LinkAVS,
}

func isTZSP(payload []byte) bool {
	return payload[0] == tzspVersion && payload[tzspTypeAt] <= tzspTransmitted && payload[tzspContentAt] == 0
}

func (h *Headers) tzsp(data []byte, at int) {
	linkType, known := tzspLinkTypes[be16(data[at+tzspContentAt:])]
	at += tzspHeaderSize
	for known && at+1 < len(data) {
		switch data[at] {
		case tzspEnd:
			h.nestedLink(linkType, data, at+1)
			return
		case tzspPadding:
			at++
		default:
			at += 2 + int(data[at+1])
		}
	}
}

// Teredo (RFC 4380) is IPv6 in UDP. A server may put two indicators before it, each known by its first 16 bits.
const (
	teredoAuthentication     = 1
	teredoIDLengthAt         = 2
	teredoValueLengthAt      = 3
	teredoAuthenticationSize = 13 // without the id and the value

	teredoOrigin     = 0
	teredoOriginSize = 8

	teredoPrefix = 0x20010000 // The address of every client starts with it.
)

// teredoPacketAt returns the offset in the payload at which the indicators end.
func teredoPacketAt(payload []byte) (at int) {
	if be16(payload) == teredoAuthentication {
		at = teredoAuthenticationSize + int(payload[teredoIDLengthAt]) + int(payload[teredoValueLengthAt])
	}
	if len(payload) >= at+teredoOriginSize && be16(payload[at:]) == teredoOrigin {
		at += teredoOriginSize
	}
	return at
}

// teredoHeader returns the IPv6 header in a payload of the given size, or nil if there is none that fits into it.
func teredoHeader(payload []byte, size int) []byte {
	at := teredoPacketAt(payload)
	header := field(payload, at, ipv6HeaderSize)
	if header == nil || header[0]>>4 != 6 || at+ipv6HeaderSize+int(be16(header[ipv6PayloadLengthAt:])) > size {
		return nil
	}
	return header
}

// isTeredoOnAnyPort knows the traffic between clients and relays, which use no fixed port, by a client's address.
func isTeredoOnAnyPort(payload []byte, size int) bool {
	header := teredoHeader(payload, size)
	return header != nil &&
		(be32(header[ipv6SourceAt:]) == teredoPrefix || be32(header[ipv6DestinationAt:]) == teredoPrefix)
}

// The header of CAPWAP's data channel (RFC 5415), between an access point and its controller.
// The masks are for its first 32 bits.
const (
	capwapPreambleMask = 0xff000000
	capwapEncrypted    = 0x01000000 // DTLS follows these 32 bits.
	capwapWordsMask    = 0x00f80000 // the header's length in words of 4 bytes
	capwapWordsShift   = 19
	capwapBindingMask  = 0x00003e00 // the kind of radio
	capwapWireless     = 0x00000200 // 802.11
	capwapNative       = 0x00000100 // The frame is in the radio's format, and not Ethernet.
	capwapFragment     = 0x00000080
	capwapKeepAlive    = 0x00000008

	capwapOffsetAt   = 6
	capwapOffsetMask = 0xfff8
	capwapFixedSize  = 8

	dtlsData = 0x17fe // A DTLS record of data starts with its type and its major version (RFC 6347).
)

func capwapHeaderSize(first uint32) int { return 4 * int(first&capwapWordsMask>>capwapWordsShift) }

func isCAPWAP(payload []byte) bool {
	first := be32(payload)
	if first == capwapEncrypted {
		return be16(payload[4:]) == dtlsData
	}
	return first&(capwapPreambleMask|capwapKeepAlive) == 0 && first&capwapBindingMask <= capwapWireless &&
		capwapHeaderSize(first) >= capwapFixedSize
}

func (h *Headers) capwap(data []byte, at int) {
	first := be32(data[at:])
	isLaterFragment := first&capwapFragment != 0 && be16(data[at+capwapOffsetAt:])&capwapOffsetMask != 0
	at += capwapHeaderSize(first)
	if first == capwapEncrypted || isLaterFragment || len(data) < at+wlanControlSize {
		return
	}
	if first&capwapNative == 0 {
		h.ethernet(data, at)
		return
	}
	h.wireless(data[at], data[at+1], data, at, false)
	if h.Network == Wireless { // Cisco swaps the two bytes of frame control.
		h.wireless(data[at+1], data[at], data, at, false)
	}
}
