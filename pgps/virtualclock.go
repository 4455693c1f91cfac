package pgps

// VirtualClock is Zhang's: packets go in the order in which they would leave if each flow were alone at its
// guaranteed rate, and none leaves more than the largest packet's time after that. A flow that has used spare
// capacity pays for it later.
func VirtualClock(link *View) Discipline {
	return &virtualClock{tagHeap: tagHeap{view: link}, stamps: make(stamps, len(link.Weights)), weightSum: link.weightSum()}
}

// virtualClock counts time in bytes that the link could have sent.
type virtualClock struct {
	tagHeap
	stamps
	weightSum float64
}

func (q *virtualClock) Enqueue(p *Packet, _ Cause) {
	finish := q.set(p, q.view.Capacity(p.Time), q.view.length(p)*q.weightSum).finish
	q.push(&tagged{tag: finish, index: p.Index, flow: p.Flow, weight: float32(q.view.Weights[p.Flow] / q.weightSum)})
}

func (q *virtualClock) Dequeue() int32 {
	flow := q.take().flow
	q.send(flow)
	return flow
}
