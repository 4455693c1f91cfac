package decode

import (
	"bytes"
	"hash/crc32"
	"math"
)

// Direction is which way a packet went through the interface that captured it.
type Direction uint8

// The directions.
const (
	NoDirection Direction = iota // The capture does not say.
	Inbound
	Outbound
)

// Link is what is known of the link on which a packet was captured. It stays the same when a tunnel is opened.
//
// Many link types start with a pseudo-header, which the capturing system wrote and which was never on the wire.
type Link struct {
	// Interface is the interface's index, if HasInterface. Where a pseudo-header has only the interface's name,
	// it is a hash of that. See [Link.InterfaceName].
	Interface    uint32
	HasInterface bool
	Direction    Direction
	// Checksum is how many bytes of frame check sequence end the frame, if a pseudo-header says so.
	Checksum uint8
	// IsEthernet means that an Ethernet header, with its two addresses, starts at FrameAt.
	IsEthernet bool
	// FrameAt is the size of the pseudo-headers, and so the offset of the first byte that was on the wire.
	FrameAt int32

	// The rest is only for filters and names. It is kept small, since it is cleared for every packet.
	PPPProtocol       uint16 // of the frame's PPP header, or 0
	shims             shimSet
	labelsAt, pppoeAt uint16 // where these shims start, if the frame has them
	format            format
	nameAt, nameSize  uint8 // where the interface's name is
	subframesAt       uint8 // where those of an 802.11 aggregate start, counted from FrameAt; or 0
}

// format is the kind of a header that holds link addresses and is not Ethernet's.
type format uint8

const (
	formatFDDI format = iota + 1
	formatWireless
	formatSLL
	formatSLL2
)

// MACSize is the size of an address of Ethernet, FDDI or 802.11.
const MACSize = 6

// checksumSize is the size of their frame check sequence.
const checksumSize = 4

// Broadcast is the link address of all stations. It must not be changed.
var Broadcast = bytes.Repeat([]byte{0xff}, MACSize)

// Addresses returns the link addresses of the packet's sender and receiver. Each is nil if it was not recorded.
func (l *Link) Addresses(data []byte) (source, destination []byte) {
	frameAt := int(l.FrameAt)
	switch {
	case l.IsEthernet:
		return field(data, frameAt+MACSize, MACSize), field(data, frameAt, MACSize)
	case l.format == formatFDDI:
		return field(data, frameAt+fddiSourceAt, MACSize), field(data, frameAt+fddiDestinationAt, MACSize)
	case l.format == formatWireless:
		return wirelessAddresses(l.WirelessFrame(data))
	case l.format == formatSLL:
		return sllLayout.addresses(field(data, frameAt-sllHeaderSize, sllHeaderSize))
	case l.format == formatSLL2:
		return sll2Layout.addresses(field(data, frameAt-sll2HeaderSize, sll2HeaderSize))
	default:
		return nil, nil
	}
}

// HeaderAt returns the offset of what tcpdump takes for the link's header.
// That is the pseudo-header, unless a header with link addresses follows it.
func (l *Link) HeaderAt() int {
	if l.IsEthernet || l.format == formatFDDI || l.format == formatWireless {
		return int(l.FrameAt)
	}
	return 0
}

// InterfaceName returns the interface's name, such as "en0", if the pseudo-header has one. The result is part of data.
func (l *Link) InterfaceName(data []byte) []byte {
	return field(data, int(l.nameAt), int(l.nameSize))
}

// nameInterface notes a name that fills a field, or ends at a zero byte.
func (l *Link) nameInterface(data []byte, at, fieldSize int) {
	name, _, _ := bytes.Cut(field(data, at, fieldSize), []byte{0})
	if len(name) == 0 || at > math.MaxUint8 {
		return
	}
	l.nameAt = uint8(at)
	l.nameSize = uint8(len(name))
	l.Interface = crc32.ChecksumIEEE(name)
	l.HasInterface = true
}

// field returns size bytes from an offset on, or nil if they were not all captured.
func field(data []byte, at, size int) []byte {
	if at < 0 || len(data) < at+size {
		return nil
	}
	return data[at : at+size]
}
