package decode

import "github.com/google/gopacket/layers"

// The header of NFLOG, in which Linux's firewall logs packets. It starts with an address family.
// Attributes follow it, each with a length and a type, and padded to a multiple of 4 bytes.
const (
	nflogHeaderSize    = 4
	nflogAttributeSize = 4 // without the value
	nflogValueSize     = 4 // of the values that are read

	nflogPacketHeader = 1 // an EtherType, and the hook at which the packet was logged
	nflogInDevice     = 4
	nflogOutDevice    = 5
	nflogPayload      = 9

	nflogHookAt      = 2
	nflogHookForward = 2 // IP's hooks before it are on the way in, and the others are on the way out.
)

// nflog takes a forwarded packet, which has two interfaces, as outbound on the one whose queue it joins.
func (h *Headers) nflog(data []byte, at int) {
	if len(data) < at+nflogHeaderSize+nflogAttributeSize {
		return
	}
	isIP := data[at] == familyIPv4 || data[at] == familyIPv6Linux
	at += nflogHeaderSize
	// Lengths and types are in the byte order of the capturing machine. The first type is small, and so shows it.
	number := le16
	if data[at+2] == 0 {
		number = be16
	}
	var protocol layers.EthernetType
	for len(data) >= at+nflogAttributeSize {
		size, kind := int(number(data[at:])), number(data[at+2:])
		valueAt := at + nflogAttributeSize
		value := field(data, valueAt, nflogValueSize)
		switch {
		case kind == nflogPayload:
			h.nflogPacket(isIP, protocol, data, valueAt)
			return
		case size < nflogAttributeSize || value == nil:
			return
		case kind == nflogPacketHeader:
			protocol = layers.EthernetType(be16(value))
			if isIP && h.Direction == NoDirection {
				h.Direction = nflogDirection(value[nflogHookAt])
			}
		case kind == nflogOutDevice:
			h.Direction = Outbound
			h.Interface, h.HasInterface = be32(value), true
		case kind == nflogInDevice && !h.HasInterface:
			h.Direction = Inbound
			h.Interface, h.HasInterface = be32(value), true
		}
		at += alignUp(size, 4)
	}
}

func nflogDirection(hook byte) Direction {
	if hook < nflogHookForward {
		return Inbound
	}
	return Outbound
}

// nflogPacket goes by the address family where it can, because a packet of this host may have no EtherType yet.
func (h *Headers) nflogPacket(isIP bool, protocol layers.EthernetType, data []byte, at int) {
	h.FrameAt = int32(at)
	if isIP {
		h.ip(data, at)
	} else if protocol > MaxEthernetLength {
		h.etherType(protocol, data, at)
	}
}
