package decode

import "github.com/google/gopacket/layers"

// The IPv4 header (RFC 791). Its first byte holds the version, and the header's length in words of 4 bytes.
const (
	ipv4WordsMask     = 0x0f
	ipv4ServiceAt     = 1 // The upper 6 bits are the DSCP (RFC 2474).
	ipv4LengthAt      = 2
	ipv4IDAt          = 4
	ipv4FragmentAt    = 6
	ipv4ProtocolAt    = 9
	ipv4SourceAt      = 12
	ipv4DestinationAt = 16
	ipv4HeaderSize    = 20 // without options; no IP header is shorter

	ipv4MoreFragments = 0x2000
	ipv4OffsetMask    = 0x1fff
)

// The IPv6 header (RFC 8200). Its first 16 bits are 4 of the version, 6 of the DSCP, and 6 others.
const (
	ipv6DSCPShift       = 6
	ipv6DSCPMask        = 0x3f
	ipv6PayloadLengthAt = 4
	ipv6NextHeaderAt    = 6
	ipv6SourceAt        = 8
	ipv6DestinationAt   = 24
	ipv6HeaderSize      = 40
)

// An extension header starts with the protocol that follows it. All but IPv6's fragment header then give their length.
const (
	extensionLengthAt = 1

	fragmentOffsetAt    = 2
	fragmentIDAt        = 4
	fragmentHeaderSize  = 8
	fragmentOffsetMask  = 0xfff8
	fragmentMoreFollows = 0x0001
)

// The headers of TCP, UDP, SCTP, UDP-Lite and DCCP all start with the source port and the destination port.
const (
	destinationPortAt = 2
	portsSize         = 4

	protocolDCCP = 33 // gopacket has no name for it.
)

// ip reads an IP packet of either version.
func (h *Headers) ip(data []byte, at int) {
	if len(data) < at+ipv4HeaderSize {
		return
	}
	switch version := data[at] >> 4; version {
	case 4:
		h.ipv4(data, at)
	case 6:
		h.ipv6(data, at)
	}
}

func (h *Headers) ipv4(data []byte, at int) {
	header := data[at : at+ipv4HeaderSize]
	headerSize := int(header[0]&ipv4WordsMask) * 4
	if headerSize < ipv4HeaderSize {
		return
	}
	// Bytes past the stated length are the link's padding. An offloaded packet states a length of 0.
	if length := int(be16(header[ipv4LengthAt:])); length >= headerSize {
		h.Length = int32(length)
		data = data[:min(at+length, len(data))]
	}
	h.Network = IPv4
	h.NetworkAt = int32(at)
	h.DSCP = header[ipv4ServiceAt] >> 2
	h.Protocol = layers.IPProtocol(header[ipv4ProtocolAt])
	h.Source.Low = uint64(be32(header[ipv4SourceAt:]))
	h.Destination.Low = uint64(be32(header[ipv4DestinationAt:]))
	if field := be16(header[ipv4FragmentAt:]); field&(ipv4MoreFragments|ipv4OffsetMask) != 0 {
		// In IPv4 the protocol is part of what identifies a datagram.
		id := uint32(header[ipv4ProtocolAt])<<16 | uint32(be16(header[ipv4IDAt:]))
		h.fragment(id, field&ipv4OffsetMask)
	}
	h.transport(data, at+headerSize)
}

func (h *Headers) ipv6(data []byte, at int) {
	if len(data) < at+ipv6HeaderSize {
		return
	}
	header := data[at : at+ipv6HeaderSize]
	h.Protocol = layers.IPProtocol(header[ipv6NextHeaderAt])
	// An offloaded packet states a length of 0. So does one that really is empty, and says that nothing follows.
	if payload := int(be16(header[ipv6PayloadLengthAt:])); payload > 0 || h.Protocol == layers.IPProtocolNoNextHeader {
		h.Length = int32(ipv6HeaderSize + payload)
		data = data[:min(at+ipv6HeaderSize+payload, len(data))]
	}
	h.Network = IPv6
	h.NetworkAt = int32(at)
	h.DSCP = uint8(be16(header)>>ipv6DSCPShift) & ipv6DSCPMask
	h.Source = ipv6Address(header[ipv6SourceAt:])
	h.Destination = ipv6Address(header[ipv6DestinationAt:])
	h.transport(data, at+ipv6HeaderSize)
}

// fragment records that the packet is a fragment, given its datagram's id and its offset in the datagram.
func (h *Headers) fragment(id uint32, offset uint16) {
	h.FragmentID = id
	h.Fragment = FirstFragment
	if offset > 0 {
		h.Fragment = LaterFragment
	}
}

// transport skips any extension headers, and reads the ports if they were captured. A later fragment has no ports.
func (h *Headers) transport(data []byte, at int) {
	h.NextHeader = h.Protocol
	for h.Fragment != LaterFragment {
		size := h.extension(data[min(at, len(data)):])
		if size == 0 {
			h.ports(data, at)
			return
		}
		h.Protocol = layers.IPProtocol(data[at])
		at += size
	}
}

// extension reads the extension header that starts rest and returns its size, or 0 if none starts there.
// In IPv4, the only such header is IPsec's authentication header (AH).
func (h *Headers) extension(rest []byte) (size int) {
	if len(rest) <= extensionLengthAt || h.Network == IPv4 && h.Protocol != layers.IPProtocolAH {
		return 0
	}
	switch h.Protocol {
	case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
		return (int(rest[extensionLengthAt]) + 1) * 8 // RFC 8200 counts units of 8 bytes, without the first.
	case layers.IPProtocolAH:
		return (int(rest[extensionLengthAt]) + 2) * 4 // RFC 4302 counts units of 4 bytes, without the first two.
	case layers.IPProtocolIPv6Fragment:
		if len(rest) < fragmentHeaderSize {
			return 0
		}
		// With an offset of 0 and no more to follow, the packet is whole after all (RFC 6946).
		if field := be16(rest[fragmentOffsetAt:]); field&(fragmentOffsetMask|fragmentMoreFollows) != 0 {
			h.fragment(be32(rest[fragmentIDAt:]), field&fragmentOffsetMask)
		}
		return fragmentHeaderSize
	default:
		return 0
	}
}

// Carries reports whether an IP packet has a header of the protocol, be it an extension header or the one after those.
func (h *Headers) Carries(protocol layers.IPProtocol, data []byte) bool {
	if h.Protocol == protocol || h.NextHeader == protocol {
		return h.IsIP()
	}
	return h.Network == IPv6 && h.NextHeader != h.Protocol && h.hasExtension(protocol, data)
}

// hasExtension walks IPv6's extension headers once more, because only the first and the last protocol are kept.
func (h *Headers) hasExtension(protocol layers.IPProtocol, data []byte) bool {
	header := field(data, int(h.NetworkAt), ipv6HeaderSize)
	if header == nil {
		return false
	}
	walk := Headers{Network: IPv6, Protocol: layers.IPProtocol(header[ipv6NextHeaderAt])}
	rest := data[h.NetworkAt+ipv6HeaderSize:]
	for walk.Protocol != protocol {
		size := walk.extension(rest)
		if size == 0 || walk.Fragment == LaterFragment {
			return false
		}
		walk.Protocol = layers.IPProtocol(rest[0])
		rest = rest[min(size, len(rest)):]
	}
	return true
}

func (h *Headers) ports(data []byte, at int) {
	h.TransportAt = int32(at)
	switch h.Protocol {
	case layers.IPProtocolTCP, layers.IPProtocolUDP, layers.IPProtocolSCTP, layers.IPProtocolUDPLite, protocolDCCP:
		if len(data) >= at+portsSize {
			h.SourcePort = be16(data[at:])
			h.DestinationPort = be16(data[at+destinationPortAt:])
			h.HasPorts = true
		}
	}
}

// UDP's header (RFC 768), and TCP's (RFC 9293).
const (
	udpHeaderSize = 8
	tcpHeaderSize = 20 // without options
	tcpWordsAt    = 12 // The upper 4 bits are the header's length in words of 4 bytes.
)

// PayloadAt returns the offset at which an IP packet's headers end. A TCP or UDP header counts
// among them, unless the packet is a fragment or its ports were not captured.
func (h *Headers) PayloadAt(data []byte) int32 {
	end := max(h.TransportAt, h.NetworkAt+ipv4HeaderSize)
	if !h.HasPorts || h.Fragment != Whole {
		return end
	}
	switch h.Protocol {
	case layers.IPProtocolTCP:
		if at := int(h.TransportAt) + tcpWordsAt; at < len(data) {
			return end + max(int32(data[at]>>4)*4, tcpHeaderSize)
		}
		return end + tcpHeaderSize
	case layers.IPProtocolUDP:
		return end + udpHeaderSize
	default:
		return end
	}
}
