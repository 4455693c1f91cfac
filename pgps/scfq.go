package pgps

import "github.com/fairtail/fairtail/fluid"

// SCFQ is self-clocked fair queueing. Like [WFQ], it sends the packet with the least finish tag
//
//	F = max(F′, V(a)) + L/φ
//
// but its virtual time V is simply the finish tag of the packet in service. While two flows are backlogged, their
// services, each divided by its weight, differ by at most one packet of each.
//
// See Golestani, "A Self-Clocked Fair Queueing Scheme for Broadband Applications".
func SCFQ(link *View) Discipline {
	return &scfq{tagHeap: tagHeap{view: link}, tags: make(tagTable, len(link.Weights))}
}

type scfq struct {
	tagHeap
	tags    tagTable
	virtual fluid.Tag
}

func (q *scfq) Enqueue(p *Packet, _ Cause) {
	own := q.tags.assign(p, q.virtual, q.view.length(p))
	q.offer(p, own.finish)
}

func (q *scfq) Dequeue() int32 {
	flow := q.take().flow
	own := q.tags.send(flow)
	q.virtual = own.finish
	return flow
}
