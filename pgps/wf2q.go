package pgps

// WF2Q is WFQ among the eligible packets, which are those that GPS has begun to serve. With GPS's own virtual time V
// and finish tag F, a packet is eligible once
//
//	S = F − L/φ ≤ V
//
// A flow falls no further behind GPS than under WFQ, and is never a whole packet ahead.
//
// Without drops, some waiting packet is always eligible. A drop can leave none, because GPS may have spent service on
// the dropped packet. The link does not idle then: the packets with the least start tag count as eligible.
//
// See Bennett and Zhang, "WF²Q: Worst-case Fair Weighted Fair Queueing".
func WF2Q(link *View) Discipline { return &wf2q{newEligibleQueue(link)} }

type wf2q struct{ eligibleQueue }

func (q *wf2q) Enqueue(p *Packet, _ Cause) {
	start := p.Finish.Add(-q.view.length(p))
	q.add(p, start, p.Finish)
}

func (q *wf2q) Dequeue() int32 {
	flow, _ := q.takeAt(q.view.Virtual())
	return flow
}
