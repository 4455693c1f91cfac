package pgps

// VirtualClock sends packets in the order in which they would leave if each flow were alone at its guaranteed rate
// r = c·φ/Σφ, where the sum is over all flows. A packet's tag is that time:
//
//	F = max(F′, a) + L/r
//
// No packet leaves later than its tag by more than the time that the largest packet takes. But a flow that has used
// spare capacity has tags far ahead, and so pays for it later.
//
// See Zhang, "VirtualClock: A New Traffic Control Algorithm for Packet Switching Networks".
func VirtualClock(link *View) Discipline {
	return &virtualClock{
		tagHeap:   tagHeap{view: link},
		tags:      make(tagTable, len(link.Weights)),
		weightSum: link.weightSum(),
	}
}

// virtualClock counts time in bytes that the link could have sent, so that it also works at a rate that varies.
type virtualClock struct {
	tagHeap
	tags      tagTable
	weightSum float64
}

func (q *virtualClock) Enqueue(p *Packet, _ Cause) {
	arrival := q.view.Capacity(p.Time)       // c·a
	length := q.view.length(p) * q.weightSum // c·L/r
	own := q.tags.assign(p, arrival, length)
	share := q.view.Weights[p.Flow] / q.weightSum
	q.push(&tagged{tag: own.finish, index: p.Index, flow: p.Flow, weight: float32(share)})
}

func (q *virtualClock) Dequeue() int32 {
	flow := q.take().flow
	q.tags.send(flow)
	return flow
}
