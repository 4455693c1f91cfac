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
	count Count

	found     int64 // packets above the MTU
	leftWhole int64 // those of them that were not split
	largest   int32

	// These describe the packet that is being split, in bytes.
	repeated         int32 // what each segment repeats of that which counts: the headers, and any trailer
	recordedRepeated int32 // the same of the recorded length
	segmentPayload   int32 // the most payload in one segment
	remaining        int32 // the payload that is not in a segment yet
}

func newOffload(options Options, count Count) offload {
	return offload{mtu: cmp.Or(options.MTU, DefaultMTU), split: options.Split, count: count}
}

// examine counts a packet if it is above the MTU, and starts to split it if that is wanted and possible.
func (o *offload) examine(a *arrival) {
	ip, others := o.count.parts(a)
	if ip <= o.mtu {
		return
	}
	o.found++
	o.largest = max(o.largest, ip)
	if !o.split {
		o.leftWhole++
		return
	}

	// A card cuts the payload of the innermost packet, and repeats the headers of any tunnels too.
	var innermost decode.Headers
	innermost.Packet(a.linkType, a.Data)
	if innermost.Fragment == decode.Whole {
		innermost.Unwrap(a.Data)
	}
	headers := innermost.PayloadAt(a.Data) - a.outer.at // those that count toward the MTU
	payload := ip - headers
	segmentPayload := o.mtu - headers
	if segmentPayload <= 0 || payload/segmentPayload >= maxSegments {
		o.leftWhole++
		return
	}
	o.repeated = others + headers
	o.recordedRepeated = a.Wire - a.recordedIP() + headers
	o.segmentPayload = segmentPayload
	o.remaining = payload
}

func (o *offload) splitting() bool { return o.remaining > 0 }

// nextSegment returns the size of the next segment, and the length that a capture would have recorded for it.
func (o *offload) nextSegment() (bytes, recorded int32) {
	payload := min(o.remaining, o.segmentPayload)
	o.remaining -= payload
	return o.count.onWire(o.repeated + payload), o.recordedRepeated + payload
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
