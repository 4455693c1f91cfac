package pgps

import "github.com/fairtail/fairtail/fluid"

// SFQ is start-time fair queueing. It sends the packet with the least start tag, where
//
//	S = max(F′, V(a))
//	F = S + L/φ
//
// Its virtual time V is the start tag of the packet in service. After the link has been idle, V is the highest finish
// tag sent so far. It has the same guarantee of fairness as [SCFQ].
//
// See Goyal, Vin and Cheng, "Start-Time Fair Queueing: A Scheduling Algorithm for Integrated Services Packet Switching
// Networks".
func SFQ(link *View) Discipline {
	return &sfq{tagHeap: tagHeap{view: link}, tags: make(tagTable, len(link.Weights))}
}

type sfq struct {
	tagHeap
	tags    tagTable
	virtual fluid.Tag
	highest fluid.Tag // of the finish tags that were sent
}

func (q *sfq) Enqueue(p *Packet, why Cause) {
	if why == StartsBusy {
		q.virtual = q.highest
	}
	own := q.tags.assign(p, q.virtual, q.view.length(p))
	q.offer(p, own.start)
}

func (q *sfq) Dequeue() int32 {
	flow := q.take().flow
	own := q.tags.send(flow)
	q.virtual = own.start
	q.highest = later(q.highest, own.finish)
	return flow
}
