package pgps

import "github.com/fairtail/fairtail/fluid"

// SFQ is the start-time fair queueing of Goyal, Vin and Cheng: packets go in the order of their start
// tags, and virtual time is the start tag of the one in service. It is as fair as [SCFQ].
func SFQ(link *View) Discipline {
	return &sfq{tagHeap: tagHeap{view: link}, stamps: make(stamps, len(link.Weights))}
}

type sfq struct {
	tagHeap
	stamps
	virtual, highest fluid.Tag // highest is of the finish tags that were sent
}

func (q *sfq) Enqueue(p *Packet, why Cause) {
	if why == StartsBusy {
		q.virtual = q.highest
	}
	q.offer(p, q.set(p, q.virtual, q.view.length(p)).start)
}

func (q *sfq) Dequeue() int32 {
	flow := q.take().flow
	own := q.send(flow)
	q.virtual, q.highest = own.start, later(q.highest, own.finish)
	return flow
}
