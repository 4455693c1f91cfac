package decode

import "github.com/google/gopacket/layers"

// The Ethernet header (IEEE 802.3), and the VLAN tag (IEEE 802.1Q) as it follows the EtherType that announces it.
const (
	ethernetTypeAt     = 12
	ethernetHeaderSize = 14
	etherTypeSize      = 2
	// MaxEthernetLength is the largest value of the type field that is a length, and not an EtherType.
	MaxEthernetLength = 1500

	vlanIDMask  = 0x0fff
	vlanTagSize = 4
)

// EtherTypes that gopacket has no name for.
const (
	EtherTypeRARP    = 0x8035
	EtherTypeOldQinQ = 0x9100 // the outer VLAN tag, before IEEE 802.1ad

	etherTypePBB        = 0x88e7
	etherTypeFabricPath = 0x8903
	etherTypeVNTag      = 0x8926
	etherTypeETag       = 0x893f
	etherTypeERSPAN3    = 0x22eb
)

func (h *Headers) ethernet(data []byte, at int) {
	if len(data) >= at+ethernetHeaderSize {
		h.etherType(layers.EthernetType(be16(data[at+ethernetTypeAt:])), data, at+ethernetHeaderSize)
	}
}

// etherType reads what an EtherType announces.
func (h *Headers) etherType(kind layers.EthernetType, data []byte, at int) {
	for kind != layers.EthernetTypeIPv4 && kind != layers.EthernetTypeIPv6 {
		size := h.tag(kind, data, at)
		if size == 0 {
			h.otherEtherType(kind, data, at)
			return
		}
		at += size
		if len(data) < at {
			return
		}
		h.shims |= shimOf(kind)
		kind = layers.EthernetType(be16(data[at-etherTypeSize:]))
	}
	h.ip(data, at)
}

// tag returns the size of a header that ends in another EtherType, or 0 if kind announces no such header.
// It notes the id of a VLAN tag.
func (h *Headers) tag(kind layers.EthernetType, data []byte, at int) (size int) {
	switch kind {
	case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, EtherTypeOldQinQ:
		if h.Tags < maxTags && len(data) >= at+vlanTagSize {
			h.VLAN[h.Tags] = be16(data[at:]) & vlanIDMask
			h.Tags++
		}
		return vlanTagSize
	case etherTypeVNTag: // Cisco's tag of a virtual interface
		return 4 + etherTypeSize
	case etherTypeETag: // its standard form, in IEEE 802.1BR
		return 6 + etherTypeSize
	case etherTypePBB: // IEEE 802.1ah has a service tag, and then the customer's frame.
		return 4 + ethernetHeaderSize
	case etherTypeFabricPath: // Cisco's FabricPath has a forwarding tag, and then the customer's frame.
		return 2 + ethernetHeaderSize
	case layers.EthernetTypeTransparentEthernetBridging:
		return ethernetHeaderSize
	}
	if kind <= MaxEthernetLength && isSNAP(data, at) {
		return snapHeaderSize
	}
	return 0
}

// otherEtherType reads what is neither IP nor a tag.
func (h *Headers) otherEtherType(kind layers.EthernetType, data []byte, at int) {
	h.shims |= shimOf(kind)
	switch {
	case kind == layers.EthernetTypeMPLSUnicast || kind == layers.EthernetTypeMPLSMulticast:
		h.mpls(data, at)
	case kind == layers.EthernetTypePPPoESession:
		h.pppoe(data, at)
	case kind == layers.EthernetTypePPP:
		h.ppp(data, at)
	case kind == layers.EthernetTypeARP || kind == EtherTypeRARP:
		h.notIP(kind)
		h.arp(data, at)
	case kind <= MaxEthernetLength:
		h.Network = LLC
		h.NetworkAt = int32(at)
	default:
		h.notIP(kind)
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
func (h *Headers) arp(data []byte, at int) {
	h.NetworkAt = int32(at)
	if message := field(data, at, arpSize); message != nil {
		h.Source.Low = uint64(be32(message[arpSenderAt:]))
		h.Destination.Low = uint64(be32(message[arpTargetAt:]))
		h.IsARP = true
	}
}
