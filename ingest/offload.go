package ingest

import (
	"cmp"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

const (
	// DefaultMTU is the largest IP packet that is taken to have crossed the wire whole.
	DefaultMTU = 1500
	// maxSegments is well above the 350 of the largest offloaded packet. One that needs more is no such packet.
	maxSegments = 1 << 14
)

// offload finds packets that a network card has merged or was yet to cut, and cuts them as it would.
type offload struct {
	mtu   int32
	split bool

	found, left int64
	largest     int32
	// Of the packet that is being split: the headers that each segment repeats, its payload, and the payload to go.
	headers, segment, rest int32
}

func newOffload(options Options) offload {
	return offload{mtu: cmp.Or(options.MTU, DefaultMTU), split: options.Split}
}

func (o *offload) examine(h *decode.Headers, data []byte, wire int32) {
	size := wire - h.NetworkAt
	if h.Length > 0 { // without any padding or check sequence
		size = min(size, h.Length)
	}
	if !h.IsIP() || size <= o.mtu {
		return
	}
	o.found++
	o.largest = max(o.largest, size)
	o.headers = max(h.TransportAt, h.NetworkAt+20)
	switch at := int(h.TransportAt); {
	case !h.HasPorts || h.Fragment != decode.Whole:
	case h.Protocol == layers.IPProtocolTCP && len(data) > at+12:
		o.headers += max(int32(data[at+12]>>4)*4, 20)
	case h.Protocol == layers.IPProtocolTCP:
		o.headers += 20
	case h.Protocol == layers.IPProtocolUDP:
		o.headers += 8
	}
	o.segment = o.mtu - (o.headers - h.NetworkAt)
	if payload := h.NetworkAt + size - o.headers; o.split && o.segment > 0 && payload/o.segment < maxSegments {
		o.headers, o.rest = wire-payload, payload
	} else {
		o.left++
	}
}

func (o *offload) splitting() bool { return o.rest > 0 }

// nextSegment returns the size of the next segment, or whole if the packet is not split, and whether more follow.
func (o *offload) nextSegment(whole int32) (bytes int32, more bool) {
	if !o.splitting() {
		return whole, false
	}
	payload := min(o.rest, o.segment)
	o.rest -= payload
	return o.headers + payload, o.rest > 0
}

func (o *offload) report(r *Reader) {
	switch {
	case o.left > 0 && o.split:
		r.warn("%s left whole, for an MTU of %d leaves too little room beside the headers", counted(o.left, "packet"), o.mtu)
	case o.left > 0:
		r.warn("%s above the MTU of %d, up to %d B; --split cuts offloaded packets as the wire had them, and --mtu allows jumbo frames",
			counted(o.left, "packet"), o.mtu, o.largest)
	case o.found > 0:
		r.assume("%s above the MTU of %d split", counted(o.found, "packet"), o.mtu)
	}
}
