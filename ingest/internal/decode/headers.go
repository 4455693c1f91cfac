// Package decode finds in a captured packet what tells flows apart.
//
// It looks straight at the bytes. gopacket's decoders are several times slower,
// and give up on what captures are full of: cut headers and first fragments.
// The tests check that the two agree wherever gopacket has an answer.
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
	return Address{binary.BigEndian.Uint64(raw[:]), binary.BigEndian.Uint64(raw[8:])}
}

// Fragment says which part of a datagram a packet is.
type Fragment uint8

// The parts.
const (
	Whole Fragment = iota
	FirstFragment
	LaterFragment
)

// maxTags is how many VLAN tags are remembered; more are passed over.
const maxTags = 4

// Headers is what was found in a packet.
type Headers struct {
	Source, Destination         Address
	SourcePort, DestinationPort uint16
	EtherType                   layers.EthernetType
	Network                     Network
	Protocol                    layers.IPProtocol // after any extension headers
	NextHeader                  layers.IPProtocol // before them
	HasPorts                    bool
	IsARP                       bool // the addresses are an ARP message's
	DSCP                        uint8
	Fragment                    Fragment
	Tags                        uint8           // number of VLAN tags
	VLAN                        [maxTags]uint16 // their ids, outermost first
	FragmentID                  uint32
	// Offsets into the packet, or 0 where there is no such header.
	NetworkAt, TransportAt int32
	Length                 int32 // of the IP packet, by its header; 0 if that gives none

	nesting uint8
}

// IsIP reports whether the packet is IPv4 or IPv6.
func (h *Headers) IsIP() bool { return h.Network == IPv4 || h.Network == IPv6 }

func be16(b []byte) uint16 { return binary.BigEndian.Uint16(b) }
