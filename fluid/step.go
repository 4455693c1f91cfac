package fluid

import "github.com/fairtail/fairtail/traces"

// Step is what GPS did from the end of the previous step until its last
// arrival or, in the step that drains it, until it was empty. The caller owns
// it; passing it in again reuses its memory.
type Step struct {
	Packets    []traces.Packet    // the arrivals: the caller's batch, not a copy
	Tags       []Tag              // each arrival's finish tag
	Departures []traces.Departure // in order of departure
	// Horizons tell the total backlog: before each arrival that starts a busy
	// period, and now and then at the end of a step.
	Horizons []Horizon
	// Clock is the path of virtual time. Each piece lasts until the next begins.
	Clock []Piece
}

// Horizon says when GPS would be empty, or was, if nothing arrived from Packets[Before] on.
type Horizon struct {
	Before int
	Empty  traces.Instant
}

// Piece is a stretch of time in which the same flows are backlogged.
type Piece struct {
	Start   traces.Instant
	Virtual Tag     // V at Start
	Pace    float64 // seconds per unit of V, Σφ/c; +Inf in an outage, and 0 while GPS is empty and V stands still
}

func (p *Piece) growth(seconds float64) float64 {
	if p.Pace == 0 {
		return 0
	}
	return seconds / p.Pace
}
