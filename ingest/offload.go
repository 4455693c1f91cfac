package ingest

import (
	"cmp"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

const (
	// DefaultMTU is the largest IP packet that is taken to have crossed the wire whole.
	DefaultMTU = 1500
	// maxSegments is the most segments that a packet is cut into. The largest offloaded packets need about 350.
	maxSegments = 1 << 14
)

// offload finds offloaded packets, and cuts them as a network card would.
//
// A host can leave it to its card to cut large packets into segments, and to merge the segments
// that arrive. A capture on that host then holds packets above the MTU that were never on the wire.
type offload struct {
	mtu   int32
	split bool

	found     int64 // packets above the MTU
	leftWhole int64 // those of them that were not split
	largest   int32

	// These describe the packet that is being split, in bytes.
	overhead       int32 // what each segment repeats: the headers, and any trailer
	segmentPayload int32 // the most payload in one segment
	remaining      int32 // the payload that is not in a segment yet
}

func newOffload(options Options) offload {
	return offload{mtu: cmp.Or(options.MTU, DefaultMTU), split: options.Split}
}

// examine counts a packet if it is above the MTU, and starts to split it if that is wanted and possible.
func (o *offload) examine(h *decode.Headers, data []byte, wire int32) {
	ipSize := wire - h.NetworkAt
	if h.Length > 0 { // The IP header's length leaves out the link's padding and check sequence.
		ipSize = min(ipSize, h.Length)
	}
	if !h.IsIP() || ipSize <= o.mtu {
		return
	}
	o.found++
	o.largest = max(o.largest, ipSize)

	headers := h.PayloadAt(data) - h.NetworkAt // those that count toward the MTU
	payload := ipSize - headers
	segmentPayload := o.mtu - headers
	if !o.split || segmentPayload <= 0 || payload/segmentPayload >= maxSegments {
		o.leftWhole++
		return
	}
	o.overhead = wire - payload
	o.segmentPayload = segmentPayload
	o.remaining = payload
}

func (o *offload) splitting() bool { return o.remaining > 0 }

// nextSegment returns the size of the next segment, and whether more follow.
// A packet that is not being split is one segment, of its whole size.
func (o *offload) nextSegment(whole int32) (bytes int32, more bool) {
	if !o.splitting() {
		return whole, false
	}
	payload := min(o.remaining, o.segmentPayload)
	o.remaining -= payload
	return o.overhead + payload, o.remaining > 0
}

// report tells at the end of a file what became of its offloaded packets.
func (o *offload) report(r *Reader) {
	switch {
	case o.leftWhole > 0 && o.split:
		r.warn("%s left whole, for an MTU of %d leaves too little room beside the headers",
			counted(o.leftWhole, "packet"), o.mtu)
	case o.leftWhole > 0:
		r.warn("%s above the MTU of %d, up to %d B; "+
			"--split cuts offloaded packets as the wire had them, and --mtu allows jumbo frames",
			counted(o.leftWhole, "packet"), o.mtu, o.largest)
	case o.found > 0:
		r.assume("%s above the MTU of %d split", counted(o.found, "packet"), o.mtu)
	}
}
