package decode

// These are the pseudo-headers of the BSDs and of macOS.

// The header of LinkNull and LinkLoop is an address family. Each system has its own number for IPv6.
const (
	loopbackHeaderSize = 4

	familyIPv4        = 2
	familyIPv6Linux   = 10
	familyIPv6Windows = 23
	familyIPv6NetBSD  = 24 // and OpenBSD
	familyIPv6FreeBSD = 28
	familyIPv6MacOS   = 30
)

func (h *Headers) loopback(data []byte, at int) {
	if header := field(data, at, loopbackHeaderSize); header != nil {
		// The family is in the byte order of the machine that captured it, so it is the first byte or the last.
		h.family(header[0]|header[loopbackHeaderSize-1], data, at+loopbackHeaderSize)
	}
}

// family reads the packet after a pseudo-header that gives its address family.
func (h *Headers) family(family byte, data []byte, at int) {
	h.FrameAt = int32(at)
	switch family {
	case familyIPv4, familyIPv6Linux, familyIPv6Windows, familyIPv6NetBSD, familyIPv6FreeBSD, familyIPv6MacOS:
		h.ip(data, at)
	}
}

// The header in which the firewall pf logs packets. It starts with its length, and is padded to a multiple of 4 bytes.
const (
	pflogFamilyAt    = 1
	pflogNameAt      = 4
	pflogNameSize    = 16
	pflogDirectionAt = 60

	pflogIn  = 1
	pflogOut = 2
)

func (h *Headers) pflog(data []byte, at int) {
	header := data[at:]
	if len(header) <= pflogDirectionAt || header[0] <= pflogDirectionAt {
		return
	}
	switch header[pflogDirectionAt] {
	case pflogIn:
		h.Direction = Inbound
	case pflogOut:
		h.Direction = Outbound
	}
	h.nameInterface(data, at+pflogNameAt, pflogNameSize)
	h.family(header[pflogFamilyAt], data, at+alignUp(int(header[0]), 4))
}

// The two versions of macOS's PKTAP header. Both are little-endian, start with their length, and have the same flags.
const (
	pktapFlagsAt   = 36
	pktapFixedSize = 40
	pktapNameSize  = 24

	pktapIn       = 0x00000001
	pktapOut      = 0x00000002
	pktapVersion2 = 0x00080000

	pktap1RecordAt = 4
	pktap1LinkAt   = 8
	pktap1NameAt   = 12
	pktap1Packet   = 1 // the type of record that a packet follows

	pktap2NameOffsetAt = 3
	pktap2LinkAt       = 6
)

// maxPseudoHeader is far above the size of any real pseudo-header. A greater length is taken for damage.
const maxPseudoHeader = 1 << 12

func (h *Headers) pktap(data []byte, at int) {
	header := data[at:]
	if len(header) < pktapFixedSize {
		return
	}
	flags := le32(header[pktapFlagsAt:])
	var size, linkType, nameAt uint32
	switch {
	case flags&pktapVersion2 != 0:
		size = uint32(header[0])
		linkType = uint32(le16(header[pktap2LinkAt:]))
		nameAt = uint32(header[pktap2NameOffsetAt])
	case le32(header[pktap1RecordAt:]) == pktap1Packet:
		size = le32(header)
		linkType = le32(header[pktap1LinkAt:])
		nameAt = pktap1NameAt
	}
	if size < pktapFixedSize || size > maxPseudoHeader {
		return
	}
	switch flags & (pktapIn | pktapOut) {
	case pktapIn:
		h.Direction = Inbound
	case pktapOut:
		h.Direction = Outbound
	}
	if nameAt > 0 && nameAt < size {
		h.nameInterface(data, at+int(nameAt), int(min(pktapNameSize, size-nameAt)))
	}
	h.nestedLink(linkType, data, at+int(size))
}
