package decode

import "github.com/google/gopacket/layers"

// cookedLayout gives the offsets in a version of Linux's "cooked" header,
// which a capture on the device "any" has in place of the link's own.
type cookedLayout struct {
	packetTypeAt, addressSizeAt int // of one byte each
	protocolAt, addressAt       int
	size                        int
}

var (
	sllLayout  = cookedLayout{packetTypeAt: 1, addressSizeAt: 5, addressAt: 6, protocolAt: 14, size: sllHeaderSize}
	sll2Layout = cookedLayout{protocolAt: 0, packetTypeAt: 10, addressSizeAt: 11, addressAt: 12, size: sll2HeaderSize}
)

const (
	sllHeaderSize   = 16
	sll2HeaderSize  = 20
	sll2InterfaceAt = 4

	sllBroadcast = 1 // the type of a packet that was received as a broadcast
	sllOutgoing  = 4 // the type of a packet that this host sent. All other types were received.

	// sllProtocolLLC announces an 802.2 frame. The other protocols that are read are EtherTypes.
	sllProtocolLLC = 4
)

func (h *Headers) sll(data []byte, at int) {
	if len(data) >= at+sllHeaderSize {
		h.format = formatSLL
		h.linuxCooked(&sllLayout, data, at)
	}
}

func (h *Headers) sll2(data []byte, at int) {
	if len(data) >= at+sll2HeaderSize {
		h.format = formatSLL2
		h.Interface = be32(data[at+sll2InterfaceAt:])
		h.HasInterface = true
		h.linuxCooked(&sll2Layout, data, at)
	}
}

func (h *Headers) linuxCooked(layout *cookedLayout, data []byte, at int) {
	h.FrameAt = int32(at + layout.size)
	h.Direction = Inbound
	if data[at+layout.packetTypeAt] == sllOutgoing {
		h.Direction = Outbound
	}
	if protocol := be16(data[at+layout.protocolAt:]); protocol == sllProtocolLLC || protocol > MaxEthernetLength {
		h.etherType(layers.EthernetType(protocol), data, at+layout.size)
	}
}

// addresses returns what a cooked header keeps of the link's: the sender's, and whether the receiver's was Broadcast.
func (layout *cookedLayout) addresses(header []byte) (source, destination []byte) {
	if header == nil {
		return nil, nil
	}
	if header[layout.addressSizeAt] == MACSize {
		source = field(header, layout.addressAt, MACSize)
	}
	if header[layout.packetTypeAt] == sllBroadcast {
		destination = Broadcast
	}
	return source, destination
}
