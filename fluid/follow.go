package fluid

import (
	"sort"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// A flow's backlog bends whenever any flow starts or stops. Telling every
// tracked flow of every bend would cost O(flows) a packet. Instead each flow
// catches up from the step's clock when something happens to it, and skips the
// bends between two levels, which change no tail.

// mark is how far a backlogged flow's path has been given to its meter.
type mark struct {
	at      traces.Instant
	backlog float64
	piece   int // the piece of the step's clock that holds at
}

const (
	// worthSearching is the number of pieces from which a binary search beats taking them one by one.
	worthSearching = 24
	// stallingShare is the share of the link below which [tail.Meter.Bend] would lose more than four digits.
	stallingShare = 1e-4
)

// follow gives f's meter the path up to now, where the backlog is as given.
func (g *GPS) follow(f *gpsFlow, now traces.Instant, backlog float64) {
	pieces := g.step.Clock[f.mark.piece:]
	if len(pieces) > worthSearching || f.mayStall {
		g.followToLastPiece(f)
		f.meter.Move(f.mark.backlog, backlog, atLeastZero(now.SecondsSince(f.mark.at)))
		return
	}
	perWeight := 1 / f.weight
	f.meter.Bend(f.mark.backlog, pieces[0].Pace*perWeight)
	for i := 1; i < len(pieces); i++ {
		f.meter.Bend(f.backlogAt(&pieces[i]), (pieces[i].Pace-pieces[i-1].Pace)*perWeight)
	}
	if backlog > 0 {
		f.meter.Bend(backlog, -pieces[len(pieces)-1].Pace*perWeight)
	}
}

func (g *GPS) followToLastPiece(f *gpsFlow) {
	clock, m := g.step.Clock, f.mark
	for m.piece+1 < len(clock) {
		next := m.piece + 1
		if rest := clock[next+1:]; len(rest) > 2 {
			if level := tail.LevelBelow(m.backlog) * (1 + 2e-9); f.backlogAt(&rest[0]) > level {
				next += sort.Search(len(rest), func(i int) bool { return f.backlogAt(&rest[i]) <= level })
			}
		}
		piece := &clock[next]
		backlog := min(f.backlogAt(piece), m.backlog)
		f.meter.Move(m.backlog, backlog, atLeastZero(piece.Start.SecondsSince(m.at)))
		m = mark{at: piece.Start, backlog: backlog, piece: next}
	}
	f.mark = m
}

func (f *gpsFlow) backlogAt(start *Piece) float64 {
	return atLeastZero(f.weight * f.lastTag.Sub(start.Virtual))
}
