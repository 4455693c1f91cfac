package pgps

import "github.com/fairtail/fairtail/fluid"

// Priority sends the packets of the largest weight first, and those of equal weights in the order of their arrival.
// It never breaks off a packet.
func Priority(link *View) Discipline { return &priority{tagHeap{view: link}} }

type priority struct{ tagHeap }

func (q *priority) Enqueue(p *Packet, _ Cause) {
	const farApart = 1e100 // so that no two weights are taken for tied
	q.offer(p, fluid.Tag{}.Add(-farApart*q.view.Weights[p.Flow]))
}
