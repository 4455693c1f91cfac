package pgps

import "github.com/fairtail/fairtail/fluid"

// stamps keeps the tags of a discipline with a clock of its own. A flow's
// finish tag moves on only when its packet is sent, so a dropped one leaves no debt.
type stamps []stamp

type stamp struct {
	sent          fluid.Tag // the finish tag of the flow's latest packet to be sent
	start, finish fluid.Tag // of the packet on offer
}

// set gives a packet its tags: it starts at the flow's last finish, or at earliest if that is later.
func (s stamps) set(p *Packet, earliest fluid.Tag, length float64) *stamp {
	own := &s[p.Flow]
	own.start = later(own.sent, earliest)
	own.finish = own.start.Add(length)
	return own
}

func (s stamps) send(flow int32) *stamp {
	s[flow].sent = s[flow].finish
	return &s[flow]
}

func later(a, b fluid.Tag) fluid.Tag {
	if a.Sub(b) < 0 {
		return b
	}
	return a
}
