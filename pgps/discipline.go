package pgps

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// Packet is a packet that waits for the link.
type Packet struct {
	traces.Packet
	Index  int64     // from 0, in arrival order
	Finish fluid.Tag // its finish tag in GPS
}

// Discipline chooses which flow sends next.
//
// The link keeps each flow's packets in arrival order, and shows the discipline only the oldest waiting one of each.
// That packet is said to be on offer. The link also keeps the time, the buffers and the statistics. A [Packet] belongs
// to the link, and the pointer is valid only during the call.
type Discipline interface {
	// Enqueue offers the oldest waiting packet of a flow that has none on offer.
	Enqueue(p *Packet, why Cause)
	// Dequeue takes one of the packets on offer, and returns its flow. There is at least one.
	Dequeue() (flow int32)
	// Withdraw takes back a packet on offer, which the link has dropped.
	Withdraw(p *Packet)
}

// Cause says why a packet is offered.
type Cause int

// The causes.
const (
	Arrived    Cause = iota // it has just arrived, and no other packet of its flow waits
	StartsBusy              // it has just arrived, and no other packet of this discipline waits or is being sent
	Follows                 // it waited behind the packet that Dequeue has just taken
)

// Factory makes a discipline for a link.
//
// If some flows have weight 0, the link calls it a second time, for a discipline that sees only those flows, each with
// weight 1. They are served when no other flow waits.
type Factory func(link *View) Discipline

// View is what a discipline may know of its link.
type View struct {
	// Weights has each flow's weight, the largest being 1. It is 0 for a flow that this discipline never sees.
	Weights []float64

	link  *Link
	class int
}

// Virtual returns GPS's virtual time now. GPS has finished the packets whose finish tags are not above it.
func (v *View) Virtual() fluid.Tag { return v.link.virtual(v.class) }

// Sent returns the bytes that the link has sent since its busy period began.
func (v *View) Sent() float64 { return v.link.sent() }

// Capacity returns the bytes that the link could have sent from its first arrival until a time. At a constant rate,
// the result is good to about 32 digits.
func (v *View) Capacity(until traces.Time) fluid.Tag { return v.link.capacity(until) }

// Slack returns the bytes of service within which two tags count as tied; see [fluid.Tolerance].
func (v *View) Slack() float64 { return v.link.slack }

// weightSum returns Σφ over all flows of the discipline.
func (v *View) weightSum() (sum float64) {
	for _, weight := range v.Weights {
		sum += weight
	}
	return sum
}

// length returns a packet's length in virtual time, L/φ.
func (v *View) length(p *Packet) float64 { return float64(p.Bytes) / v.Weights[p.Flow] }
