package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
)

// fewFlows is how many flows get a finding of their own, on the pages that go flow by flow.
const fewFlows = 4

// findings returns the sentences that open the report of a run.
// Each function that words a finding of a replay returns "" if the run gives it nothing to say.
func findings(r *stored.Result) []string {
	switch r.Command {
	case "fit":
		return fitFindings(r)
	case "predict":
		return predictionFindings(r)
	}
	return nonEmpty(
		sizingFinding(r),
		halvesFinding(r),
		interferenceFinding(r),
		delayFinding(r),
		lossFinding(r),
		latenessFinding(r),
		guaranteeFinding(r),
		loosenessFinding(r),
	)
}

// harmfulRatio is how many times its mean backlog alone a flow must exceed on the link to be said to suffer.
const harmfulRatio = 2

// interferenceFinding compares each tracked flow on the link with the same flow alone, and names the worst off.
func interferenceFinding(r *stored.Result) string {
	system := r.MainSystem()
	total := r.Link.In(system)
	// A flow alone loses nothing and is served at a constant rate, so only such a link compares with it.
	if r.Flows <= 1 || total == nil || total.LostBytes > 0 || r.RateVaries() {
		return ""
	}
	compared := slices.DeleteFunc(r.Tracked(), func(f *stored.Flow) bool { return math.IsNaN(backlogRatio(f, system)) })
	if len(compared) == 0 {
		return ""
	}
	var victims []*stored.Flow
	for _, f := range compared {
		if backlogRatio(f, system) > harmfulRatio {
			victims = append(victims, f)
		}
	}
	if len(victims) == 0 {
		return fmt.Sprintf("No tracked flow suffers much from the others: under %s, none has more than "+
			"twice the mean backlog that it has alone at its share of the link.", systemName(system))
	}
	worst := maxBy(victims, func(f *stored.Flow) float64 { return backlogRatio(f, system) })
	text := fmt.Sprintf("The flow %s suffers from the others. "+
		"Its mean backlog under %s is %s, against %s alone at its share of the link.",
		worst.Name, systemName(system),
		units.Bytes(worst.In(system).MeanBacklog), units.Bytes(worst.In(stored.Alone).MeanBacklog))
	text += interferenceCause(r, worst, system)
	if len(victims) > 1 {
		text += fmt.Sprintf(" In all, %d of %s have over twice their own mean backlog.",
			len(victims), units.Count(len(compared), "tracked flow"))
	}
	return text
}

// backlogRatio returns a flow's mean backlog in a system over its mean backlog alone, or NaN if it lacks either.
func backlogRatio(f *stored.Flow, system string) float64 {
	shared, alone := f.In(system), f.In(stored.Alone)
	if shared == nil || alone == nil || alone.MeanBacklog == 0 {
		return math.NaN()
	}
	return shared.MeanBacklog / alone.MeanBacklog
}

// interferenceCause says why a flow may suffer. Each of its sentences starts with a space.
func interferenceCause(r *stored.Result, victim *stored.Flow, system string) string {
	text := ""
	if row := victim.Isolation; row != nil {
		if row.GuaranteedRate < row.MeanRate && stored.UsesWeights(system) {
			text = fmt.Sprintf(" It sends %s, and its weight guarantees it only %s.",
				rate(row.MeanRate), rate(row.GuaranteedRate))
		}
		if row.Status == stored.Exposed && row.ExposedTo != nil {
			return text + fmt.Sprintf(" It is exposed to the heavier tail of %s.", *row.ExposedTo)
		}
	}
	others := slices.DeleteFunc(slices.Clone(r.Listed), func(f *stored.Flow) bool {
		return f == victim || f.In(system) == nil
	})
	if len(others) == 0 {
		return text
	}
	largest := maxBy(others, func(f *stored.Flow) float64 { return f.In(system).MeanBacklog })
	return text + fmt.Sprintf(" The largest queue beside it is that of %s.", largest.Name)
}

// delayFinding names the tracked flows with the longest and the shortest 99% delay.
func delayFinding(r *stored.Result) string {
	system := r.MainSystem()
	delay := func(f *stored.Flow) float64 { return f.Percentile99(system, stored.Delay) }
	flows := slices.DeleteFunc(r.Tracked(), func(f *stored.Flow) bool { return math.IsNaN(delay(f)) })
	if len(flows) == 0 { // Fluid has no packets, and so no delays.
		return backlogFinding(r)
	}
	slices.SortStableFunc(flows, func(a, b *stored.Flow) int { return cmp.Compare(delay(b), delay(a)) })
	worst, best := flows[0], flows[len(flows)-1]
	row := worst.In(system)
	text := fmt.Sprintf("Under %s, 1 packet in 100 of %s waits more than about %s, and the slowest %s.",
		systemName(system), worst.Name, units.Seconds(delay(worst)), units.Seconds(stored.OrNaN(row.MaxDelay)))
	switch {
	case row.LostBytes > 0:
		text += " That counts only delivered packets, and it lost " + lostPart(row) + " of its bytes."
	case best != worst:
		text += fmt.Sprintf(" That is the worst of the tracked flows; the best is %s, with %s.",
			best.Name, units.Seconds(delay(best)))
	}
	return text
}

func backlogFinding(r *stored.Result) string {
	total := r.Link.In(r.MainSystem())
	if total == nil {
		return ""
	}
	return fmt.Sprintf("The link's backlog is %s on average, and %s at most.",
		units.Bytes(total.MeanBacklog), units.Bytes(total.MaxBacklog))
}

func lossFinding(r *stored.Result) string {
	system := r.MainSystem()
	total := r.Link.In(system)
	if total == nil || total.LostBytes == 0 {
		return ""
	}
	text := fmt.Sprintf("Under %s, %s of the bytes were lost", systemName(system), lostPart(total))
	if total.Full != nil {
		text += fmt.Sprintf(", and the buffer was full for %s of the time", units.Percent(*total.Full))
	}
	lost := func(f *stored.Flow) float64 { return stored.OrZero(f.In(system)).LostBytes }
	worst := maxBy(r.Listed, lost)
	if r.Flows > 1 && lost(worst) > 0 {
		text += fmt.Sprintf(". The flow %s bore %s of the loss", worst.Name, units.Percent(lost(worst)/total.LostBytes))
	}
	return text + "."
}

// maxBy returns the first of the items with the largest value. There must be at least one.
func maxBy[T any](items []T, value func(T) float64) T {
	return slices.MaxFunc(items, func(a, b T) int { return cmp.Compare(value(a), value(b)) })
}
