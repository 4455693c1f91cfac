package decode

import "github.com/google/gopacket/layers"

// An entry of the MPLS label stack (RFC 3032), and the control word of a pseudowire (RFC 4448).
const (
	mplsLabelSize  = 4
	mplsLabelShift = 12
	mplsBottomAt   = 2
	mplsBottomFlag = 0x01 // This is the last label.

	controlWordSize = 4
)

// mpls skips the labels. They do not say what they carry, so the first four bits after them decide:
// 4 or 6 is a version of IP, and 0 starts a control word, which an Ethernet frame follows.
func (h *Headers) mpls(data []byte, at int) {
	if h.shims&shimLabels == 0 {
		h.shims |= shimLabels
		h.labelsAt = uint16(at)
	}
	for bottom := false; !bottom && len(data) >= at+mplsLabelSize; at += mplsLabelSize {
		bottom = data[at+mplsBottomAt]&mplsBottomFlag != 0
	}
	h.ip(data, at)
	if len(data) > at && data[at]>>4 == 0 && h.nesting < maxNesting {
		h.nesting++
		h.ethernet(data, at+controlWordSize)
	}
	if !h.IsIP() {
		h.notIP(layers.EthernetTypeMPLSUnicast)
	}
}

// Label returns one of the frame's MPLS labels, if it has so many. The outermost is at depth 0.
func (l *Link) Label(data []byte, depth int) (label uint32, ok bool) {
	stack := field(data, int(l.labelsAt), (depth+1)*mplsLabelSize)
	if l.shims&shimLabels == 0 || stack == nil {
		return 0, false
	}
	for ; len(stack) > mplsLabelSize; stack = stack[mplsLabelSize:] {
		if stack[mplsBottomAt]&mplsBottomFlag != 0 {
			return 0, false
		}
	}
	return be32(stack) >> mplsLabelShift, true
}
