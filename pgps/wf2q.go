package pgps

import "github.com/fairtail/fairtail/fluid"

// WF2Q is the worst-case fair WFQ of Bennett and Zhang: WFQ among the packets that GPS has begun.
// It is as close behind GPS as WFQ is, and never a whole packet ahead.
func WF2Q(link *View) Discipline { return &wf2q{newEligible(link)} }

type wf2q struct{ eligible }

func (q *wf2q) Enqueue(p *Packet, _ Cause) { q.add(p, p.Finish.Add(-q.view.length(p)), p.Finish) }

func (q *wf2q) Dequeue() int32 {
	flow, _ := q.takeAt(q.view.Virtual())
	return flow
}

// eligible chooses the least finish tag among the packets whose start tags have come.
type eligible struct {
	view           *View
	early, started tagHeap
	flows          []eligibleFlow
}

type eligibleFlow struct {
	finish  fluid.Tag
	started bool
}

func newEligible(link *View) eligible {
	return eligible{view: link, early: tagHeap{view: link}, started: tagHeap{view: link}, flows: make([]eligibleFlow, len(link.Weights))}
}

func (e *eligible) add(p *Packet, start, finish fluid.Tag) {
	e.flows[p.Flow] = eligibleFlow{finish: finish}
	e.early.offer(p, start)
}

// takeAt returns the next flow, and the virtual time, which it moves on to the first start tag if none has come.
func (e *eligible) takeAt(virtual fluid.Tag) (int32, fluid.Tag) {
	if e.started.first() == nil {
		virtual = later(virtual, e.early.first().tag)
	}
	for next := e.early.first(); next != nil && next.tag.Sub(virtual)*float64(next.weight) <= e.view.Slack(); next = e.early.first() {
		entry := *e.early.take()
		entry.tag, e.flows[entry.flow].started = e.flows[entry.flow].finish, true
		e.started.push(&entry)
	}
	return e.started.take().flow, virtual
}

func (e *eligible) Withdraw(p *Packet) {
	if e.flows[p.Flow].started {
		e.started.Withdraw(p)
	} else {
		e.early.Withdraw(p)
	}
}
