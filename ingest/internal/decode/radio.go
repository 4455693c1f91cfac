package decode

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
func (h *Headers) radiotap(data []byte, start int) {
	header := data[start:]
	if len(header) < radiotapFixedSize {
		return
	}
	size := int(le16(header[radiotapLengthAt:]))
	if size < radiotapFixedSize {
		return
	}
	h.FrameAt = int32(start + size)
	if size > len(header) {
		return
	}
	present := le32(header[radiotapBitmapAt:])
	at := radiotapFixedSize
	for bitmap := present; bitmap&radiotapMoreBitmap != 0 && at+radiotapBitmapSize <= size; {
		bitmap = le32(header[at:])
		at += radiotapBitmapSize
	}
	if present&radiotapHasClock != 0 {
		at = alignUp(at, radiotapClockSize) + radiotapClockSize
	}
	var flags byte
	if present&radiotapHasFlags != 0 && at < size {
		flags = header[at]
	}
	if flags&radiotapFlagChecksum != 0 {
		h.Checksum = checksumSize
	}
	h.wirelessLink(data, start+size, flags&radiotapFlagPadded != 0)
}

// The AVS header of older drivers. It starts with a version, and is big-endian.
const (
	avsMagic     = "\x80\x21\x10" // all but the last byte of the version
	avsLengthAt  = 4
	avsFixedSize = 8
)

func isAVS(data []byte, at int) bool {
	return len(data) >= at+avsFixedSize && string(data[at:at+len(avsMagic)]) == avsMagic
}

func (h *Headers) avs(data []byte, at int) {
	if !isAVS(data, at) {
		return
	}
	if size := be32(data[at+avsLengthAt:]); size >= avsFixedSize && size <= maxPseudoHeader {
		h.wirelessLink(data, at+int(size), false)
	}
}
