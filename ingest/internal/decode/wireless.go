package decode

import (
	"encoding/binary"

	"github.com/google/gopacket/layers"
)

// The radiotap header (radiotap.org), which drivers put before an 802.11 frame. It is little-endian.
// One or more bitmaps say which fields follow, and each field is aligned to its own size.
const (
	radiotapLengthAt   = 2
	radiotapBitmapAt   = 4
	radiotapBitmapSize = 4
	radiotapFixedSize  = 8
	radiotapClockSize  = 8

	radiotapHasClock   = 1 << 0 // the first field, TSFT
	radiotapHasFlags   = 1 << 1 // the second field
	radiotapMoreBitmap = 1 << 31

	radiotapFlagChecksum = 0x10 // The frame ends in its check sequence.
	radiotapFlagPadded   = 0x20 // The 802.11 header is padded to a multiple of 4 bytes.
)

// alignUp rounds an offset up to a multiple of size, which is a power of two.
func alignUp(offset, size int) int { return (offset + size - 1) &^ (size - 1) }

// radiotap reads the flags that say where the payload lies, and then the frame.
func (h *Headers) radiotap(data []byte) {
	if len(data) < radiotapFixedSize {
		return
	}
	size := int(binary.LittleEndian.Uint16(data[radiotapLengthAt:]))
	if size < radiotapFixedSize || size > len(data) {
		return
	}
	present := binary.LittleEndian.Uint32(data[radiotapBitmapAt:])
	at := radiotapFixedSize
	for bitmap := present; bitmap&radiotapMoreBitmap != 0 && at+radiotapBitmapSize <= size; {
		bitmap = binary.LittleEndian.Uint32(data[at:])
		at += radiotapBitmapSize
	}
	if present&radiotapHasClock != 0 {
		at = alignUp(at, radiotapClockSize) + radiotapClockSize
	}
	var flags byte
	if present&radiotapHasFlags != 0 && at < size {
		flags = data[at]
	}
	if flags&radiotapFlagChecksum != 0 {
		h.Checksum = wlanChecksumSize
	}
	h.FrameAt = int32(size)
	h.wireless(data, size, flags&radiotapFlagPadded != 0)
}

// The header of an IEEE 802.11 data frame. It starts with two bytes of frame control.
const (
	wlanControlSize  = 2
	wlanChecksumSize = 4
	wlanHeaderSize   = 24 // without the optional fields

	// The first byte of frame control.
	wlanTypeMask     = 0x0c
	wlanTypeData     = 0x08
	wlanSubtypeEmpty = 0x40
	wlanSubtypeQoS   = 0x80 // A QoS control field is there.

	// The second byte of frame control.
	wlanToAndFromDS = 0x03 // With both bits set, a fourth address is there.
	wlanProtected   = 0x40 // The payload is encrypted.
	wlanOrder       = 0x80 // In a QoS frame, an HT control field is there.

	// The first byte of QoS control.
	wlanAggregate = 0x80 // The payload is an A-MSDU: several packets, each after a subframe header.

	wlanAddressSize        = 6
	wlanQoSControlSize     = 2
	wlanHTControlSize      = 4
	wlanSubframeHeaderSize = 14
)

// wireless reads an 802.11 frame. Of an aggregate, the first packet decides the flow.
func (h *Headers) wireless(data []byte, at int, padded bool) {
	if len(data) < at+wlanControlSize {
		return
	}
	h.Network = Wireless
	kind, flags := data[at], data[at+1]
	if kind&wlanTypeMask != wlanTypeData || kind&wlanSubtypeEmpty != 0 || flags&wlanProtected != 0 {
		return
	}
	size := wlanHeaderSize
	if flags&wlanToAndFromDS == wlanToAndFromDS {
		size += wlanAddressSize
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
		at += wlanSubframeHeaderSize
	}
	if isSNAP(data, at) {
		h.Network = Undecoded // until the payload has been read
		h.etherType(layers.EthernetType(be16(data[at+snapTypeAt:])), data, at+snapHeaderSize)
	}
}
