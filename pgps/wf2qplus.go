package pgps

import "github.com/fairtail/fairtail/fluid"

// WF2QPlus is [WF2Q] with a virtual time that needs no GPS. When the link has sent W more bytes,
//
//	V ← max(V + W/Σφ, the least start tag on offer)
//
// where the sum is over all flows, backlogged or not. The tags are
//
//	S = F′             for a packet that waited behind another of its flow
//	S = max(F′, V(a))  for any other
//	F = S + L/φ
//
// A packet leaves within the time that its flow's backlog and one more of its packets take at the flow's guaranteed
// rate, plus the time that the largest packet takes on the link.
//
// See Bennett and Zhang, "Hierarchical Packet Fair Queueing Algorithms".
func WF2QPlus(link *View) Discipline {
	return &wf2qPlus{
		eligibleQueue: newEligibleQueue(link),
		tags:          make(tagTable, len(link.Weights)),
		bytes:         make([]int32, len(link.Weights)),
		weightSum:     link.weightSum(),
	}
}

type wf2qPlus struct {
	eligibleQueue
	tags      tagTable
	bytes     []int32 // of each flow's packet on offer
	weightSum float64
	virtual   fluid.Tag // V when the latest packet was chosen
	highest   fluid.Tag // of the finish tags that were sent
	// The link's count of bytes sent, when that packet begins and when it ends. V grows only between the two, because
	// any later bytes belong to another class of flows.
	sentAtStart, sentAtEnd float64
}

// now returns V + W/Σφ.
func (q *wf2qPlus) now() fluid.Tag {
	sent := min(q.view.Sent(), q.sentAtEnd) - q.sentAtStart
	return q.virtual.Add(sent / q.weightSum)
}

func (q *wf2qPlus) Enqueue(p *Packet, why Cause) {
	var earliest fluid.Tag
	switch why {
	case StartsBusy: // V moves past all earlier tags, so that no flow carries a debt into a new busy period
		q.virtual = later(q.virtual, q.highest)
		q.sentAtStart, q.sentAtEnd = 0, 0
		earliest = q.virtual
	case Arrived:
		earliest = q.now()
	case Follows:
		earliest = q.tags[p.Flow].previous
	}
	own := q.tags.assign(p, earliest, q.view.length(p))
	q.bytes[p.Flow] = p.Bytes
	q.add(p, own.start, own.finish)
}

func (q *wf2qPlus) Dequeue() int32 {
	flow, virtual := q.takeAt(q.now())
	q.virtual = virtual
	q.sentAtStart = q.view.Sent()
	q.sentAtEnd = q.sentAtStart + float64(q.bytes[flow])
	own := q.tags.send(flow)
	q.highest = later(q.highest, own.finish)
	return flow
}
