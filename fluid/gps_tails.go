package fluid

import (
	"sort"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// The slope of a flow's backlog changes with every piece of virtual time, that is, whenever any flow starts or stops.
// Telling every tracked flow of every change would cost O(flows) a packet. Instead, a flow catches up from the step's
// clock when something happens to it. It may then skip the changes between two levels, since they alter no tail.

// pathPoint is a point on the path of a flow's backlog.
type pathPoint struct {
	at      traces.Instant
	backlog float64
	piece   int // the piece of the step's clock in which the point lies
}

const (
	// worthSearching is the number of pieces from which a binary search beats taking them one by one.
	worthSearching = 24
	// stallingShare is the share of the link below which [tail.Meter.Bend] would lose more than four digits.
	stallingShare = 1e-4
	// levelMargin is the fraction by which a backlog must be above a level for the meter to be sure to count it so.
	levelMargin = 2e-9
)

// measurePath gives f's meter the path up to now, where the backlog is as given.
func (g *GPS) measurePath(f *gpsFlow, now traces.Instant, backlog float64) {
	pieces := g.step.Clock[f.measured.piece:]
	if len(pieces) > worthSearching || f.mayStall {
		g.measureToLastPiece(f)
		f.meter.Move(f.measured.backlog, backlog, atLeastZero(now.SecondsSince(f.measured.at)))
		return
	}
	// In a piece, each byte of the flow takes Σφ/(c·φ) = Pace/φ seconds. The meter is told each change of that figure.
	perWeight := 1 / f.weight
	f.meter.Bend(f.measured.backlog, pieces[0].Pace*perWeight)
	for i := 1; i < len(pieces); i++ {
		f.meter.Bend(f.backlogAt(&pieces[i]), (pieces[i].Pace-pieces[i-1].Pace)*perWeight)
	}
	if backlog > 0 {
		f.meter.Bend(backlog, -pieces[len(pieces)-1].Pace*perWeight)
	}
}

// measureToLastPiece gives f's meter the path up to the start of the current piece. A run of pieces in which the
// backlog crosses no level is found by binary search, and passed on as one.
func (g *GPS) measureToLastPiece(f *gpsFlow) {
	clock := g.step.Clock
	from := f.measured
	for from.piece+1 < len(clock) {
		next := from.piece + 1
		if rest := clock[next+1:]; len(rest) > 2 {
			level := tail.LevelBelow(from.backlog) * (1 + levelMargin)
			if f.backlogAt(&rest[0]) > level {
				next += sort.Search(len(rest), func(i int) bool { return f.backlogAt(&rest[i]) <= level })
			}
		}
		piece := &clock[next]
		backlog := min(f.backlogAt(piece), from.backlog)
		f.meter.Move(from.backlog, backlog, atLeastZero(piece.Start.SecondsSince(from.at)))
		from = pathPoint{at: piece.Start, backlog: backlog, piece: next}
	}
	f.measured = from
}

// backlogAt returns the backlog φ·(F − V) at the start of a piece that began after the flow's newest arrival.
func (f *gpsFlow) backlogAt(piece *Piece) float64 {
	return atLeastZero(f.weight * f.lastTag.Sub(piece.Virtual))
}
