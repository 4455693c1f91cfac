package decode

import (
	"encoding/binary"

	"github.com/google/gopacket/layers"
)

const protocolDCCP = 33

func (h *Headers) ip(data []byte, at int) {
	if len(data) < at+20 {
		return
	}
	switch data[at] >> 4 {
	case 4:
		h.ipv4(data, at)
	case 6:
		h.ipv6(data, at)
	}
}

func (h *Headers) ipv4(data []byte, at int) {
	header := data[at : at+20]
	size := int(header[0]&0xf) * 4
	if size < 20 {
		return
	}
	// What lies past the datagram is padding. Offloaded packets give no length.
	if length := int(be16(header[2:])); length >= size {
		h.Length, data = int32(length), data[:min(at+length, len(data))]
	}
	h.Network, h.NetworkAt = IPv4, int32(at)
	h.DSCP, h.Protocol = header[1]>>2, layers.IPProtocol(header[9])
	h.Source.Low = uint64(binary.BigEndian.Uint32(header[12:]))
	h.Destination.Low = uint64(binary.BigEndian.Uint32(header[16:]))
	if flags := be16(header[6:]); flags&0x3fff != 0 {
		// In IPv4 the protocol is part of what identifies a datagram.
		h.fragment(uint32(header[9])<<16|uint32(be16(header[4:])), flags&0x1fff)
	}
	h.transport(data, at+size)
}

func (h *Headers) ipv6(data []byte, at int) {
	if len(data) < at+40 {
		return
	}
	header := data[at : at+40]
	if length := int(be16(header[4:])); length > 0 {
		h.Length, data = int32(40+length), data[:min(at+40+length, len(data))]
	}
	h.Network, h.NetworkAt = IPv6, int32(at)
	h.DSCP, h.Protocol = uint8(be16(header)>>6)&0x3f, layers.IPProtocol(header[6])
	h.Source = Address{binary.BigEndian.Uint64(header[8:]), binary.BigEndian.Uint64(header[16:])}
	h.Destination = Address{binary.BigEndian.Uint64(header[24:]), binary.BigEndian.Uint64(header[32:])}
	h.transport(data, at+40)
}

func (h *Headers) fragment(id uint32, offset uint16) {
	h.Fragment, h.FragmentID = FirstFragment, id
	if offset > 0 {
		h.Fragment = LaterFragment
	}
}

// transport passes over extension headers, and reads the ports if they were captured.
func (h *Headers) transport(data []byte, at int) {
	h.NextHeader = h.Protocol
	for h.Fragment != LaterFragment {
		size := h.extensionSize(data[min(at, len(data)):])
		if size == 0 {
			h.ports(data, at)
			return
		}
		h.Protocol, at = layers.IPProtocol(data[at]), at+size
	}
}

// extensionSize returns the size of the extension header that starts rest, or 0 if none does.
func (h *Headers) extensionSize(rest []byte) int {
	if len(rest) < 2 || h.Network == IPv4 && h.Protocol != layers.IPProtocolAH {
		return 0
	}
	switch h.Protocol {
	case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
		return (int(rest[1]) + 1) * 8
	case layers.IPProtocolAH:
		return (int(rest[1]) + 2) * 4
	case layers.IPProtocolIPv6Fragment:
		if len(rest) < 8 {
			return 0
		}
		if offsetAndMore := be16(rest[2:]) & 0xfff9; offsetAndMore != 0 {
			h.fragment(binary.BigEndian.Uint32(rest[4:]), offsetAndMore>>3)
		}
		return 8
	default:
		return 0
	}
}

func (h *Headers) ports(data []byte, at int) {
	h.TransportAt = int32(at)
	switch h.Protocol {
	case layers.IPProtocolTCP, layers.IPProtocolUDP, layers.IPProtocolSCTP, layers.IPProtocolUDPLite, protocolDCCP:
		if len(data) >= at+4 {
			h.SourcePort, h.DestinationPort, h.HasPorts = be16(data[at:]), be16(data[at+2:]), true
		}
	default:
	}
}
