package decode

import "github.com/google/gopacket/layers"

// The header of an IEEE 802.11 data frame. It starts with two bytes of frame control.
const (
	wlanControlSize = 2
	wlanHeaderSize  = 24 // without the optional fields

	// The first byte of frame control.
	wlanTypeMask     = 0x0c
	wlanTypeControl  = 0x04
	wlanTypeData     = 0x08
	wlanSubtypeEmpty = 0x40
	wlanSubtypeQoS   = 0x80 // A QoS control field is there.

	// The second byte of frame control.
	wlanToDS        = 0x01 // The frame goes to the distribution system, which is the network behind the access point.
	wlanFromDS      = 0x02
	wlanToAndFromDS = 0x03 // With both bits set, a fourth address is there.
	wlanProtected   = 0x40 // The payload is encrypted.
	wlanOrder       = 0x80 // In a QoS frame, an HT control field is there.

	// The first byte of QoS control.
	wlanAggregate = 0x80 // The payload is an A-MSDU: several packets, each after a subframe header.

	wlanQoSControlSize     = 2
	wlanHTControlSize      = 4
	wlanSubframeLengthAt   = 12
	wlanSubframeHeaderSize = 14
)

// WirelessAddressAt holds the offsets of the four addresses that an 802.11 header can have.
var WirelessAddressAt = [...]int{4, 10, 16, 24}

// wirelessLink reads a frame that was captured on an 802.11 link.
func (h *Headers) wirelessLink(data []byte, at int, padded bool) {
	h.FrameAt = int32(at)
	if len(data) >= at+wlanControlSize {
		h.format = formatWireless
		h.wireless(data[at], data[at+1], data, at, padded)
	}
}

// wireless reads an 802.11 frame, given its two bytes of frame control.
// Of an aggregate, the first packet decides the flow.
func (h *Headers) wireless(kind, flags byte, data []byte, at int, padded bool) {
	h.Network = Wireless
	if kind&wlanTypeMask != wlanTypeData || kind&wlanSubtypeEmpty != 0 || flags&wlanProtected != 0 {
		return
	}
	size := wlanHeaderSize
	if flags&wlanToAndFromDS == wlanToAndFromDS {
		size += MACSize
	}
	aggregate := false
	if kind&wlanSubtypeQoS != 0 {
		aggregate = len(data) > at+size && data[at+size]&wlanAggregate != 0
		size += wlanQoSControlSize
		if flags&wlanOrder != 0 {
			size += wlanHTControlSize
		}
	}
	if padded {
		size = alignUp(size, 4)
	}
	at += size
	if aggregate {
		h.subframesAt = uint8(size)
		at += wlanSubframeHeaderSize
	}
	if isSNAP(data, at) {
		h.Network = Undecoded // until the payload has been read
		h.etherType(layers.EthernetTypeLLC, data, at)
	}
}

// FurtherPackets returns the bytes of the packets that follow the first in an 802.11 aggregate, without their LLC
// headers. [Headers.Length] is that of the first alone. Subframes whose headers were not captured are taken as one,
// which fills the rest of the recorded length.
func (l *Link) FurtherPackets(data []byte, recorded int32) (bytes int32) {
	if l.subframesAt == 0 {
		return 0
	}
	first := int(l.FrameAt) + int(l.subframesAt)
	at := first
	for len(data) >= at+wlanSubframeHeaderSize {
		length := int(be16(data[at+wlanSubframeLengthAt:]))
		if at > first {
			bytes += int32(max(length-snapHeaderSize, 0))
		}
		at += alignUp(wlanSubframeHeaderSize+length, 4)
	}
	return bytes + max(recorded-int32(l.Checksum)-int32(at+wlanSubframeHeaderSize+snapHeaderSize), 0)
}

// WirelessFrame returns the packet's 802.11 frame, of at least two bytes, or nil if the link is of another kind.
func (l *Link) WirelessFrame(data []byte) []byte {
	if l.format != formatWireless || len(data) < int(l.FrameAt)+wlanControlSize {
		return nil
	}
	return data[l.FrameAt:]
}

// wirelessAddresses returns those of the first sender and the last receiver, which an access point may stand between.
func wirelessAddresses(frame []byte) (source, destination []byte) {
	if frame == nil || frame[0]&wlanTypeMask == wlanTypeControl {
		return nil, nil
	}
	address := func(number int) []byte { return field(frame, WirelessAddressAt[number-1], MACSize) }
	if frame[0]&wlanTypeMask == wlanTypeData {
		switch frame[1] & wlanToAndFromDS {
		case wlanToDS:
			return address(2), address(3)
		case wlanFromDS:
			return address(3), address(1)
		case wlanToAndFromDS:
			return address(4), address(3)
		}
	}
	return address(2), address(1)
}
