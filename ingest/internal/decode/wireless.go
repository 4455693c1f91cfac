package decode

import (
	"encoding/binary"

	"github.com/google/gopacket/layers"
)

func (h *Headers) radiotap(data []byte) {
	const hasClock, hasFlags, hasMore, flagPadded = 1 << 0, 1 << 1, 1 << 31, 0x20
	if len(data) < 8 {
		return
	}
	size := int(binary.LittleEndian.Uint16(data[2:]))
	if size < 8 || size > len(data) {
		return
	}
	present, at := binary.LittleEndian.Uint32(data[4:]), 8
	for word := present; word&hasMore != 0 && at+4 <= size; at += 4 {
		word = binary.LittleEndian.Uint32(data[at:])
	}
	if present&hasClock != 0 {
		at = (at+7)&^7 + 8
	}
	h.wireless(data, size, present&hasFlags != 0 && at < size && data[at]&flagPadded != 0)
}

// wireless reads an 802.11 frame, whose header some drivers pad to a multiple of four bytes.
func (h *Headers) wireless(data []byte, at int, padded bool) {
	const typeMask, typeData, subtypeQoS, subtypeEmpty = 0x0c, 0x08, 0x80, 0x40
	const betweenStations, protected, ordered, aggregate = 0x03, 0x40, 0x80, 0x80
	if len(data) < at+2 {
		return
	}
	h.Network = Wireless
	kind, flags, size := data[at], data[at+1], 24
	if kind&typeMask != typeData || kind&subtypeEmpty != 0 || flags&protected != 0 {
		return
	}
	if flags&betweenStations == betweenStations {
		size += 6
	}
	subframe := 0
	if kind&subtypeQoS != 0 {
		if len(data) > at+size && data[at+size]&aggregate != 0 {
			subframe = 14 // the first one names the flow
		}
		if size += 2; flags&ordered != 0 {
			size += 4
		}
	}
	if padded {
		size = (size + 3) &^ 3
	}
	if at += size + subframe; isSNAP(data, at) {
		h.Network = Undecoded
		h.etherType(layers.EthernetType(be16(data[at+6:])), data, at+8)
	}
}
