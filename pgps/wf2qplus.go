package pgps

import "github.com/fairtail/fairtail/fluid"

// WF2QPlus is Bennett and Zhang's WF²Q+: [WF2Q] on a clock that needs no GPS. It grows with the
// bytes sent over the sum of all weights, and jumps to the least start tag. A packet leaves within the
// time that its flow's backlog takes at the guaranteed rate, plus one packet of its own and the largest.
func WF2QPlus(link *View) Discipline {
	return &wf2qPlus{
		eligible: newEligible(link), stamps: make(stamps, len(link.Weights)), bytes: make([]int32, len(link.Weights)), weightSum: link.weightSum(),
	}
}

type wf2qPlus struct {
	eligible
	stamps
	weightSum        float64
	virtual, highest fluid.Tag
	// The clock stands for the link's service up to from, and runs until the packet in service ends.
	from, until float64
	bytes       []int32 // of each flow's packet on offer
}

func (q *wf2qPlus) now() fluid.Tag {
	return q.virtual.Add((min(q.view.Sent(), q.until) - q.from) / q.weightSum)
}

func (q *wf2qPlus) Enqueue(p *Packet, why Cause) {
	earliest := q.stamps[p.Flow].sent
	switch why {
	case StartsBusy:
		q.virtual, q.from, q.until = later(q.virtual, q.highest), 0, 0
		earliest = q.virtual
	case Arrived:
		earliest = q.now()
	case Follows:
	}
	own := q.set(p, earliest, q.view.length(p))
	q.bytes[p.Flow] = p.Bytes
	q.add(p, own.start, own.finish)
}

func (q *wf2qPlus) Dequeue() (flow int32) {
	flow, q.virtual = q.takeAt(q.now())
	q.from, q.until = q.view.Sent(), q.view.Sent()+float64(q.bytes[flow])
	q.highest = later(q.highest, q.send(flow).finish)
	return flow
}
