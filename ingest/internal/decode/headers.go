// Package decode reads the fields that tell flows apart from a captured packet's headers.
//
// [Headers.Packet] fills in the addresses, ports, protocol, DSCP and VLAN tags.
// [Headers.Unwrap] then replaces them with those inside a tunnel, for callers who want that.
//
// Each protocol has a method of its name. It takes the whole packet as data and the offset of
// its own header as at, stores what it finds, and calls the method of the next protocol.
// If the header was not captured, it returns and leaves the rest unknown. Constants that end
// in At are offsets within a header.
//
// The package reads the common headers itself. gopacket's decoders are several times slower, and
// give up on cut headers and first fragments, which captures are full of. The tests of package
// ingest check that the two agree wherever gopacket has an answer. The uncommon headers that
// gopacket reads well are left to it, in gopacket.go.
package decode

import (
	"encoding/binary"
	"net/netip"

	"github.com/google/gopacket/layers"
)

// Network says what a packet's link layer carries.
type Network uint8

// The kinds of packet.
const (
	Undecoded Network = iota // an unknown link type, or headers that are cut or wrong
	IPv4
	IPv6
	OtherEtherType // see Headers.EtherType
	LLC            // an 802.2 frame with no EtherType, such as spanning tree
	PPPControl     // PPP that is not IP
	Wireless       // 802.11 management, control, empty or encrypted frames
)

// Address is an IP address as a number. IPv4 is in the lowest 32 bits.
type Address struct{ High, Low uint64 }

// Addr returns the address in the standard library's form.
func (a Address) Addr(network Network) netip.Addr {
	var raw [16]byte
	binary.BigEndian.PutUint64(raw[:], a.High)
	binary.BigEndian.PutUint64(raw[8:], a.Low)
	if network == IPv4 {
		return netip.AddrFrom4([4]byte(raw[12:]))
	}
	return netip.AddrFrom16(raw)
}

// AddressOf is the inverse of [Address.Addr].
func AddressOf(address netip.Addr) Address {
	raw := address.As16()
	if address.Is4() {
		return Address{Low: uint64(binary.BigEndian.Uint32(raw[12:]))}
	}
	return ipv6Address(raw[:])
}

// ipv6Address reads the 16 bytes that start raw.
func ipv6Address(raw []byte) Address {
	return Address{High: binary.BigEndian.Uint64(raw), Low: binary.BigEndian.Uint64(raw[8:])}
}

// Fragment says which part of a datagram a packet is.
type Fragment uint8

// The parts.
const (
	Whole Fragment = iota
	FirstFragment
	LaterFragment
)

// maxTags is how many VLAN tags are remembered. Further ones are skipped.
const maxTags = 4

// Headers is what was found in a packet.
type Headers struct {
	Link
	Source, Destination         Address
	SourcePort, DestinationPort uint16
	EtherType                   layers.EthernetType // only if Network is OtherEtherType
	Network                     Network
	Protocol                    layers.IPProtocol // after any extension headers
	NextHeader                  layers.IPProtocol // before them, as the IP header names it
	HasPorts                    bool
	IsARP                       bool  // the addresses are an ARP message's
	DSCP                        uint8 // the Differentiated Services code point
	Fragment                    Fragment
	Tags                        uint8           // number of VLAN tags
	VLAN                        [maxTags]uint16 // their ids, outermost first
	nesting                     uint8           // how many tunnels and pseudo-headers have been opened
	FragmentID                  uint32          // the same in all fragments of a datagram
	// Offsets into the packet, or 0 where there is no such header. The network's header is that of IP, ARP or LLC.
	NetworkAt, TransportAt int32
	Length                 int32 // of the IP packet, by its header; 0 if that gives none
}

// IsIP reports whether the packet is IPv4 or IPv6.
func (h *Headers) IsIP() bool { return h.Network == IPv4 || h.Network == IPv6 }

// These read numbers that are big-endian, as on the network, or little-endian.

func be16(b []byte) uint16 { return binary.BigEndian.Uint16(b) }
func be32(b []byte) uint32 { return binary.BigEndian.Uint32(b) }
func le16(b []byte) uint16 { return binary.LittleEndian.Uint16(b) }
func le32(b []byte) uint32 { return binary.LittleEndian.Uint32(b) }
