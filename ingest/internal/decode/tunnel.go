package decode

import "github.com/google/gopacket/layers"

// maxNesting is how many tunnels within tunnels are opened.
const maxNesting = 8

// The tunnels over UDP, which are known by their ports.
const (
	portGTPU       = 2152
	portVXLAN      = 4789
	portLinuxVXLAN = 8472 // Linux chose it before the standard had one.

	vxlanHeaderSize = 8 // RFC 7348
)

// Unwrap replaces the headers of a tunnel with those of the innermost IP packet in it.
// The VLAN tags remain those of the link.
func (h *Headers) Unwrap(data []byte) {
	for h.IsIP() && h.Fragment != LaterFragment && h.nesting < maxNesting {
		inner := Headers{nesting: h.nesting + 1}
		at := int(h.TransportAt)
		switch h.Protocol {
		case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
			inner.ip(data, at)
		case layers.IPProtocolGRE:
			inner.gre(data, at)
		case layers.IPProtocolUDP:
			inner.udpTunnel(h, data, at+udpHeaderSize)
		}
		if !inner.IsIP() {
			return
		}
		inner.Link = h.Link
		inner.Tags = h.Tags
		inner.VLAN = h.VLAN
		*h = inner
	}
}

// udpTunnel reads the payload of the UDP packet outer, if its ports are those of a tunnel.
func (h *Headers) udpTunnel(outer *Headers, data []byte, at int) {
	if len(data) < at+min(vxlanHeaderSize, gtpHeaderSize) {
		return
	}
	switch {
	case outer.DestinationPort == portVXLAN || outer.DestinationPort == portLinuxVXLAN:
		h.ethernet(data, at+vxlanHeaderSize)
	case outer.DestinationPort == portGTPU || outer.SourcePort == portGTPU:
		h.gtp(data, at)
	}
}

// The GRE header (RFC 2784 and 2890, and RFC 2637 for version 1): flags, an EtherType, and optional fields.
const (
	greTypeAt     = 2
	greHeaderSize = 4
	greFieldSize  = 4

	// Each of these flags announces one optional field.
	greChecksum        = 0x8000
	greKey             = 0x2000
	greSequence        = 0x1000
	greAcknowledgement = 0x0080 // not in version 0

	greRouting     = 0x4000 // RFC 1701's source routes, which are not read
	greVersionMask = 0x0007
)

func (h *Headers) gre(data []byte, at int) {
	if len(data) < at+greHeaderSize {
		return
	}
	flags := be16(data[at:])
	kind := layers.EthernetType(be16(data[at+greTypeAt:]))
	if flags&greVersionMask == 0 {
		flags &^= greAcknowledgement
	}
	at += greHeaderSize
	for _, field := range [...]uint16{greChecksum, greKey, greSequence, greAcknowledgement} {
		if flags&field != 0 {
			at += greFieldSize
		}
	}
	if flags&greRouting != 0 || len(data) < at {
		return
	}
	switch kind {
	case layers.EthernetTypeTransparentEthernetBridging:
		h.ethernet(data, at)
	case etherTypePPP:
		h.ppp(data, at)
	default:
		h.etherType(kind, data, at)
	}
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

// gtp reads a GTP-U message, of which the caller has checked that its fixed header was captured.
func (h *Headers) gtp(data []byte, at int) {
	flags := data[at]
	if flags&gtpVersionMask != gtpVersion1 || data[at+gtpMessageTypeAt] != gtpUserData {
		return
	}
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
