package pgps

import "math"

// DRR is deficit round robin. The backlogged flows take turns. At the start of its turn, a flow adds its quantum to its
// deficit, which is the bytes that it may send. It then sends packets for as long as the deficit covers them, and keeps
// the rest for its next turn. A flow that has nothing more to send loses its deficit.
//
// The argument is the quantum of the least weight, in bytes, and is raised to 1 if it is less. A flow of weight φ has
// quantum·φ/φmin. A packet larger than its flow's quantum waits until enough has added up.
//
// See Shreedhar and Varghese, "Efficient Fair Queuing Using Deficit Round Robin".
func DRR(quantum float64) Factory {
	return func(link *View) Discipline {
		least := 1.0
		for _, weight := range link.Weights {
			if weight > 0 {
				least = min(least, weight)
			}
		}
		q := &drr{flows: make([]drrFlow, len(link.Weights)), current: noFlow}
		for i, weight := range link.Weights {
			q.flows[i].quantum = max(quantum, 1) * (weight / least)
		}
		return q
	}
}

const noFlow = -1

// deficitRounding is the fraction by which a deficit may fall short and still cover a packet. A quantum that comes from
// weights such as 0.1 and 0.3 is not exact.
const deficitRounding = 1e-12

// drr keeps the flows with a packet on offer in a ring.
type drr struct {
	flows      []drrFlow
	current    int32 // the flow whose turn it is, or noFlow
	count      int   // of the flows in the ring
	hadQuantum bool  // the current flow has had its quantum for this turn
	// justSent means that the current flow's packet was just taken. The flow leaves the ring unless another follows.
	justSent bool
}

type drrFlow struct {
	quantum, deficit float64
	bytes            float64 // of its packet on offer
	next, previous   int32   // in the ring
}

func (q *drr) Enqueue(p *Packet, why Cause) {
	f := &q.flows[p.Flow]
	f.bytes = float64(p.Bytes)
	if why == Follows {
		q.justSent = false
		return
	}
	q.removeIfEmptied()
	f.deficit = 0
	q.count++
	if q.current == noFlow {
		q.current = p.Flow
		f.next, f.previous = p.Flow, p.Flow
		return
	}
	// The flow joins just before the current one, so that its turn comes last.
	f.next = q.current
	f.previous = q.flows[q.current].previous
	q.flows[f.previous].next = p.Flow
	q.flows[f.next].previous = p.Flow
}

func (q *drr) Dequeue() int32 {
	q.removeIfEmptied()
	for passed := 0; ; passed++ {
		if passed == q.count+1 {
			q.skipRounds()
		}
		f := &q.flows[q.current]
		if !q.hadQuantum {
			f.deficit += f.quantum
			q.hadQuantum = true
		}
		if f.bytes <= f.deficit*(1+deficitRounding) {
			f.deficit -= f.bytes
			q.justSent = true
			return q.current
		}
		q.current = f.next
		q.hadQuantum = false
	}
}

func (q *drr) Withdraw(p *Packet) {
	q.removeIfEmptied()
	q.remove(p.Flow)
}

// removeIfEmptied takes the current flow out of the ring if it has sent a packet and no other has followed.
func (q *drr) removeIfEmptied() {
	if q.justSent {
		q.justSent = false
		q.remove(q.current)
	}
}

func (q *drr) remove(flow int32) {
	f := &q.flows[flow]
	q.flows[f.previous].next = f.next
	q.flows[f.next].previous = f.previous
	q.count--
	if flow == q.current {
		q.current = f.next
		q.hadQuantum = false
		if q.count == 0 {
			q.current = noFlow
		}
	}
}

// skipRounds adds at once the quanta of the rounds in which no flow could send. A flow needs (bytes − deficit)/quantum
// more rounds. One fewer than the least of those is skipped, so that rounding cannot change the order.
func (q *drr) skipRounds() {
	rounds := math.Inf(1)
	f := &q.flows[q.current]
	for range q.count {
		rounds = min(rounds, math.Floor((f.bytes-f.deficit)/f.quantum)-1)
		f = &q.flows[f.next]
	}
	if rounds > 0 {
		for range q.count {
			f.deficit += rounds * f.quantum
			f = &q.flows[f.next]
		}
	}
}
