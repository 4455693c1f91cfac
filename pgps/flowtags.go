package pgps

import "github.com/fairtail/fairtail/fluid"

// tagTable holds each flow's tags, for a discipline that has a virtual time of its own. F′ moves on only when a packet
// is sent, so a flow is not charged for a packet that is dropped.
type tagTable []flowTags

type flowTags struct {
	previous      fluid.Tag // F′: the finish tag of the last packet that the flow has sent
	start, finish fluid.Tag // S and F of its packet on offer
}

// assign gives a packet its tags, S = max(F′, earliest) and F = S + length.
func (t tagTable) assign(p *Packet, earliest fluid.Tag, length float64) *flowTags {
	own := &t[p.Flow]
	own.start = later(own.previous, earliest)
	own.finish = own.start.Add(length)
	return own
}

// send notes that a flow's packet on offer is being sent, and returns its tags.
func (t tagTable) send(flow int32) *flowTags {
	t[flow].previous = t[flow].finish
	return &t[flow]
}

// later returns max(a, b).
func later(a, b fluid.Tag) fluid.Tag {
	if a.Sub(b) < 0 {
		return b
	}
	return a
}
