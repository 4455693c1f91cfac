package decode

import (
	"encoding/binary"

	"github.com/google/gopacket/layers"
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
	Interface    uint32 // its index, if HasInterface
	HasInterface bool
	Direction    Direction
	// Checksum is how many bytes of frame check sequence end the frame, if a pseudo-header says so.
	Checksum uint8
	// IsEthernet means that an Ethernet header, with its two addresses, starts at FrameAt.
	IsEthernet bool
	// FrameAt is the size of the pseudo-headers, and so the offset of the first byte that was on the wire.
	FrameAt int32
}

// The two versions of Linux's "cooked" header, which a capture on the device "any" has in place of the link's own.
const (
	sllPacketTypeAt = 1 // the lower of two bytes
	sllProtocolAt   = 14
	sllHeaderSize   = 16

	sll2ProtocolAt   = 0
	sll2InterfaceAt  = 4
	sll2PacketTypeAt = 10
	sll2HeaderSize   = 20

	// sllOutgoing is the type of a packet that this host sent. All other types were received.
	sllOutgoing = 4
	// sllProtocolLLC announces an 802.2 frame. The other protocols that are read are EtherTypes.
	sllProtocolLLC = 4
)

func (h *Headers) sll(data []byte) {
	if len(data) >= sllHeaderSize {
		h.linuxCooked(data, data[sllPacketTypeAt], be16(data[sllProtocolAt:]), sllHeaderSize)
	}
}

func (h *Headers) sll2(data []byte) {
	if len(data) >= sll2HeaderSize {
		h.Interface = binary.BigEndian.Uint32(data[sll2InterfaceAt:])
		h.HasInterface = true
		h.linuxCooked(data, data[sll2PacketTypeAt], be16(data[sll2ProtocolAt:]), sll2HeaderSize)
	}
}

func (h *Headers) linuxCooked(data []byte, packetType byte, protocol uint16, headerSize int) {
	h.FrameAt = int32(headerSize)
	h.Direction = Inbound
	if packetType == sllOutgoing {
		h.Direction = Outbound
	}
	if protocol == sllProtocolLLC || protocol > maxEthernetLength {
		h.etherType(layers.EthernetType(protocol), data, headerSize)
	}
}
