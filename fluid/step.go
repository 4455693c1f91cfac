package fluid

import "github.com/fairtail/fairtail/traces"

// Step is what GPS did in one call. It runs from the end of the previous step until its own last arrival or, for
// [GPS.Drain], until the link is empty. The caller owns it, and passing it in again reuses its memory.
type Step struct {
	Packets    []traces.Packet    // the arrivals: the caller's batch, not a copy
	Tags       []Tag              // each arrival's finish tag
	Departures []traces.Departure // in order of departure
	// Horizons are checkpoints of the total backlog. There is one before each arrival that starts a busy period, and
	// now and then one at the end of a step.
	//
	// Deprecated: It is plumbing between fairtail's own packages. Read the outcome of the check in a pgps.Gap.
	Horizons []Horizon
	// Clock is the path of virtual time. Each piece lasts until the next begins.
	Clock []Piece
}

// Horizon is a checkpoint at which a packet link compares its total backlog with that of GPS. It gives the backlog as
// a time: when GPS would be empty, or was, if nothing arrived from Packets[Before] on.
//
// Deprecated: It is plumbing between fairtail's own packages. Read the outcome of the check in a pgps.Gap.
type Horizon struct {
	Before int
	Empty  traces.Instant
}

// Piece is a stretch of time in which the link's rate and the set of backlogged flows stay the same. In it, virtual
// time is a straight line: V(t) = Virtual + (t − Start)/Pace.
type Piece struct {
	Start   traces.Instant
	Virtual Tag // V at Start
	// Pace is the seconds that one unit of V takes, Σφ/c. V stands still in an outage, where Pace is +Inf, and while
	// GPS is empty, where Pace is 0.
	Pace float64
}

// growth returns by how much V grows in the given seconds.
func (p *Piece) growth(seconds float64) float64 {
	if p.Pace == 0 {
		return 0
	}
	return seconds / p.Pace
}

// set fills in the fields one by one, which spares a copy of the whole piece through the stack.
func (p *Piece) set(start traces.Instant, virtual Tag, secondsPerUnit float64) {
	p.Start = start
	p.Virtual = virtual
	p.Pace = secondsPerUnit
}
