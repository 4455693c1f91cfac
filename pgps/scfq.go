package pgps

import "github.com/fairtail/fairtail/fluid"

// SCFQ is Golestani's self-clocked fair queueing: WFQ with the finish tag of the packet in service for its
// virtual time. While two flows wait, their services over their weights differ by at most a packet of each.
func SCFQ(link *View) Discipline {
	return &scfq{tagHeap: tagHeap{view: link}, stamps: make(stamps, len(link.Weights))}
}

type scfq struct {
	tagHeap
	stamps
	virtual fluid.Tag
}

func (q *scfq) Enqueue(p *Packet, _ Cause) { q.offer(p, q.set(p, q.virtual, q.view.length(p)).finish) }

func (q *scfq) Dequeue() int32 {
	flow := q.take().flow
	q.virtual = q.send(flow).finish
	return flow
}
