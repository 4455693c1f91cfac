package pgps

import "github.com/fairtail/fairtail/fluid"

// eligibleQueue chooses the least finish tag among the eligible packets, whose start tags virtual time has reached.
type eligibleQueue struct {
	view     *View
	early    tagHeap // the packets that are not yet eligible, by start tag
	eligible tagHeap // the others, by finish tag
	flows    []eligibleFlow
}

// eligibleFlow describes a flow's packet on offer.
type eligibleFlow struct {
	finish   fluid.Tag
	eligible bool
}

func newEligibleQueue(link *View) eligibleQueue {
	return eligibleQueue{
		view:     link,
		early:    tagHeap{view: link},
		eligible: tagHeap{view: link},
		flows:    make([]eligibleFlow, len(link.Weights)),
	}
}

func (q *eligibleQueue) add(p *Packet, start, finish fluid.Tag) {
	q.flows[p.Flow] = eligibleFlow{finish: finish}
	q.early.offer(p, start)
}

// takeAt takes the next packet at a virtual time, and returns its flow. If no packet is eligible, it first moves the
// time on to the least start tag. It returns the time that it used.
func (q *eligibleQueue) takeAt(virtual fluid.Tag) (int32, fluid.Tag) {
	if q.eligible.first() == nil {
		virtual = later(virtual, q.early.first().tag)
	}
	for next := q.early.first(); next != nil; next = q.early.first() {
		bytesEarly := next.tag.Sub(virtual) * float64(next.weight) // φ·(S − V)
		if bytesEarly > q.view.Slack() {
			break
		}
		entry := *q.early.take()
		entry.tag = q.flows[entry.flow].finish
		q.flows[entry.flow].eligible = true
		q.eligible.push(&entry)
	}
	return q.eligible.take().flow, virtual
}

// Withdraw implements [Discipline].
func (q *eligibleQueue) Withdraw(p *Packet) {
	if q.flows[p.Flow].eligible {
		q.eligible.Withdraw(p)
	} else {
		q.early.Withdraw(p)
	}
}
