package decode

// The header of CACE's Per-Packet Information. It is little-endian, and starts with a version of 0.
// Fields follow its fixed part, each with a type and the length of its value.
const (
	ppiFlagsAt   = 1
	ppiLengthAt  = 2
	ppiLinkAt    = 4
	ppiFixedSize = 8

	ppiAligned = 0x01 // Each field is padded to a multiple of 4 bytes.

	ppiFieldLengthAt = 2
	ppiFieldSize     = 4 // without the value

	ppiWireless  = 2 // a clock, flags and more
	ppiInterface = 8 // the id of the interface, in a capture that merges several
	ppiEthernet  = 9 // flags and errors

	ppiWirelessFlagsAt = 8
	ppiHasChecksum     = 0x01 // in the flags of both kinds of link
)

func (h *Headers) ppi(data []byte, at int) {
	header := data[at:]
	if len(header) < ppiFixedSize || header[0] != 0 {
		return
	}
	size := int(le16(header[ppiLengthAt:]))
	if size < ppiFixedSize {
		return
	}
	fields := header[ppiFixedSize:min(size, len(header))]
	for len(fields) >= ppiFieldSize {
		end := ppiFieldSize + int(le16(fields[ppiFieldLengthAt:]))
		h.ppiField(le16(fields), fields[ppiFieldSize:min(end, len(fields))])
		if header[ppiFlagsAt]&ppiAligned != 0 {
			end = alignUp(end, 4)
		}
		fields = fields[min(end, len(fields)):]
	}
	h.nestedLink(le32(header[ppiLinkAt:]), data, at+size)
}

func (h *Headers) ppiField(kind uint16, value []byte) {
	var flags byte
	switch {
	case kind == ppiWireless && len(value) > ppiWirelessFlagsAt:
		flags = value[ppiWirelessFlagsAt]
	case kind == ppiEthernet && len(value) > 0:
		flags = value[0]
	case kind == ppiInterface && len(value) >= 4:
		h.Interface = le32(value)
		h.HasInterface = true
	}
	if flags&ppiHasChecksum != 0 {
		h.Checksum = checksumSize
	}
}
