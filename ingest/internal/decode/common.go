package decode

import "github.com/google/gopacket/layers"

// The start of the commonest packet: Ethernet, IPv4 without options, and the two ports.
const (
	commonIPAt        = ethernetHeaderSize
	commonTransportAt = commonIPAt + ipv4HeaderSize
	commonSize        = commonTransportAt + portsSize
	commonFirstByte   = 0x45 // version 4, and a header of 5 words
)

// common reads a whole TCP or UDP packet in IPv4 on Ethernet, and reports false for any other. It finds just what the
// methods of those protocols do. All its offsets are fixed, which saves a fifth of the time that info takes.
func (h *Headers) common(data []byte) bool {
	if len(data) < commonSize {
		return false
	}
	start := (*[commonSize]byte)(data)
	ip := start[commonIPAt:]
	protocol := layers.IPProtocol(ip[ipv4ProtocolAt])
	length := be16(ip[ipv4LengthAt:])
	isCommon := layers.EthernetType(be16(start[ethernetTypeAt:])) == layers.EthernetTypeIPv4 &&
		ip[0] == commonFirstByte &&
		be16(ip[ipv4FragmentAt:])&(ipv4MoreFragments|ipv4OffsetMask) == 0 &&
		(protocol == layers.IPProtocolTCP || protocol == layers.IPProtocolUDP) &&
		length >= ipv4HeaderSize+portsSize
	if !isCommon {
		return false
	}
	h.Network = IPv4
	h.NetworkAt = commonIPAt
	h.Length = int32(length)
	h.DSCP = ip[ipv4ServiceAt] >> 2
	h.Protocol = protocol
	h.NextHeader = protocol
	h.Source.Low = uint64(be32(ip[ipv4SourceAt:]))
	h.Destination.Low = uint64(be32(ip[ipv4DestinationAt:]))
	h.TransportAt = commonTransportAt
	h.SourcePort = be16(start[commonTransportAt:])
	h.DestinationPort = be16(start[commonTransportAt+destinationPortAt:])
	h.HasPorts = true
	return true
}
