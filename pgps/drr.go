package pgps

import "math"

// DRR is the deficit round robin of Shreedhar and Varghese. In each round the flow of the least weight may send
// quantum bytes, at least 1, and the others more in proportion. A packet above that waits until enough has added up.
func DRR(quantum float64) Factory {
	return func(link *View) Discipline {
		least := 1.0
		for _, weight := range link.Weights {
			if weight > 0 {
				least = min(least, weight)
			}
		}
		q := &drr{flows: make([]drrFlow, len(link.Weights)), current: none}
		for i, weight := range link.Weights {
			q.flows[i].quantum = max(quantum, 1) * (weight / least)
		}
		return q
	}
}

const none = -1

// drr keeps the flows with a packet on offer in a ring.
type drr struct {
	flows   []drrFlow
	current int32
	count   int
	turn    bool // the current flow has had its quantum
	// sent means that the current flow's packet was just taken, and it leaves the ring unless another follows.
	sent bool
}

type drrFlow struct {
	quantum, deficit, bytes float64
	next, previous          int32
}

func (q *drr) Enqueue(p *Packet, why Cause) {
	f := &q.flows[p.Flow]
	if why == Follows {
		f.bytes, q.sent = float64(p.Bytes), false
		return
	}
	q.settle()
	f.bytes, f.deficit, f.next, f.previous = float64(p.Bytes), 0, p.Flow, p.Flow
	if q.count++; q.current == none {
		q.current = p.Flow
		return
	}
	f.next, f.previous = q.current, q.flows[q.current].previous
	q.flows[f.previous].next, q.flows[f.next].previous = p.Flow, p.Flow
}

func (q *drr) settle() {
	if q.sent {
		q.sent = false
		q.remove(q.current)
	}
}

func (q *drr) remove(flow int32) {
	f := &q.flows[flow]
	q.flows[f.previous].next, q.flows[f.next].previous = f.next, f.previous
	if q.count--; flow == q.current {
		if q.current, q.turn = f.next, false; q.count == 0 {
			q.current = none
		}
	}
}

func (q *drr) Withdraw(p *Packet) {
	q.settle()
	q.remove(p.Flow)
}

func (q *drr) Dequeue() int32 {
	q.settle()
	for passed := 0; ; passed++ {
		if passed == q.count+1 {
			q.skipRounds()
		}
		f := &q.flows[q.current]
		if !q.turn {
			f.deficit, q.turn = f.deficit+f.quantum, true
		}
		if f.bytes <= f.deficit*(1+1e-12) { // a quantum from weights such as 0.1 and 0.3 is rounded
			f.deficit, q.sent = f.deficit-f.bytes, true
			return q.current
		}
		q.current, q.turn = f.next, false
	}
}

// skipRounds passes over the rounds in which no flow could send.
func (q *drr) skipRounds() {
	rounds := math.Inf(1)
	for i, at := 0, q.current; i < q.count; i, at = i+1, q.flows[at].next {
		rounds = min(rounds, math.Floor((q.flows[at].bytes-q.flows[at].deficit)/q.flows[at].quantum)-1)
	}
	for i, at := 0, q.current; i < q.count && rounds > 0; i, at = i+1, q.flows[at].next {
		q.flows[at].deficit += rounds * q.flows[at].quantum
	}
}
