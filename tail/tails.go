package tail

import (
	"math"

	"github.com/fairtail/fairtail/internal/quantile"
)

// tails is what a meter keeps of a tracked flow.
type tails struct {
	// These wait to be put into their bins.
	marks     []quantile.Mark
	newDelays []float64

	highest peaks // of the busy periods that have ended
	backlog backlogHistogram
	delay   delayHistogram
	// These two have far finer bins, for the quantiles.
	backlogs quantile.Backlog
	delays   quantile.Delays

	anyDelay                bool
	firstDelay, latestDelay float64
	variation               float64 // Σ |delay − the delay before|
}

// batchSize is how many values wait before they are put into their bins. The bins are seldom in the processor's
// first cache, and in a tight loop it fetches many of them at once.
const batchSize = 128

func (t *tails) addMark(m quantile.Mark) {
	t.marks = append(t.marks, m)
	if len(t.marks) == batchSize {
		t.binMarks()
	}
}

func (t *tails) binMarks() {
	t.backlog.add(t.marks)
	t.backlogs.Add(t.marks...)
	t.marks = t.marks[:0]
}

func (t *tails) addPiece(from, to, seconds float64, via []Waypoint) {
	if len(t.marks) > 0 {
		t.binMarks() // Sums in another order would be rounded in another way.
	}
	t.backlog.addPiece(from, to, seconds)
	last := Waypoint{Backlog: from}
	for _, next := range via {
		t.backlogs.Move(last.Backlog, next.Backlog, next.Seconds-last.Seconds)
		last = next
	}
	t.backlogs.Move(last.Backlog, to, seconds-last.Seconds)
}

func (t *tails) addDelay(seconds float64) {
	t.newDelays = append(t.newDelays, seconds)
	if len(t.newDelays) == batchSize {
		t.binDelays()
	}
}

func (t *tails) binDelays() {
	t.follow(t.newDelays...)
	t.delay.add(t.newDelays)
	t.delays.Add(t.newDelays...)
	t.newDelays = t.newDelays[:0]
}

// follow notes the delays of the next packets that are delivered, for the jitter.
func (t *tails) follow(delays ...float64) {
	if !t.anyDelay && len(delays) > 0 {
		t.anyDelay = true
		t.firstDelay, t.latestDelay = delays[0], delays[0]
	}
	variation, latest := t.variation, t.latestDelay
	for _, seconds := range delays {
		variation += math.Abs(seconds - latest)
		latest = seconds
	}
	t.variation, t.latestDelay = variation, latest
}

// binAll leaves nothing waiting for its bin.
func (t *tails) binAll() {
	t.binMarks()
	t.binDelays()
}

// append adds the tails of a later time.
func (t *tails) append(later *tails) {
	t.binAll()
	later.binAll()
	t.highest.raise(later.highest)
	t.backlog.merge(&later.backlog)
	t.delay.merge(&later.delay)
	t.backlogs.Merge(&later.backlogs)
	t.delays.Merge(&later.delays)
	if later.anyDelay {
		t.follow(later.firstDelay)
		t.variation += later.variation
		t.latestDelay = later.latestDelay
	}
}
