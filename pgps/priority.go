package pgps

import "github.com/fairtail/fairtail/fluid"

// Priority sends the packets of the largest weight first, and those of equal weights in the order of their arrival.
// It never interrupts a packet that is being sent.
func Priority(link *View) Discipline { return &priority{tagHeap{view: link}} }

type priority struct{ tagHeap }

func (q *priority) Enqueue(p *Packet, _ Cause) {
	// The tag is minus the weight, scaled up so far that no two different weights count as tied.
	const farApart = 1e100
	q.offer(p, fluid.Tag{}.Add(-farApart*q.view.Weights[p.Flow]))
}
