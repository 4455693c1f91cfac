package report

import (
	"strings"
	"testing"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
)

func TestTheVerdictFollowsTheChecks(t *testing.T) {
	const held, violated = "Every guaranteed bound held, at all 40 levels.", "A guarantee was VIOLATED: "
	split := replay.BoundCheck{Name: "split", Kind: replay.KindGuaranteed, Points: 40}
	crossedSplit := replay.BoundCheck{Name: "split", Kind: replay.KindGuaranteed, Points: 40, Crossed: 1}
	crossedUpper := replay.BoundCheck{Name: "independent", Kind: replay.KindUpper, Points: 7, Crossed: 1}
	for name, c := range map[string]struct {
		onTime bool
		bounds []replay.BoundCheck
		want   string
	}{
		"all held":             {true, []replay.BoundCheck{split}, held},
		"a packet is too late": {false, []replay.BoundCheck{split}, violated + "lateness_s."},
		"a bound is crossed":   {true, []replay.BoundCheck{crossedSplit}, violated + "split."},
		"both":                 {false, []replay.BoundCheck{crossedSplit}, violated + "lateness_s and split."},
		"no bounds":            {true, nil, "No bound is guaranteed on this run."},
		"a bound that may be crossed": {
			true, []replay.BoundCheck{split, crossedUpper}, held + " The run crossed independent, which",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := replayOf(flowWith("a", 1, 1))
			r.Guarantees = []replay.Guarantee{{Name: replay.Lateness, System: "wfq", Held: c.onTime}}
			r.Bounds = c.bounds
			says(t, findingsOf(r), c.want)
		})
	}
}

func TestAFlowSuffersOnlyAboveTwiceItsOwnBacklog(t *testing.T) {
	atTwice := replayOf(flowWith("a", 200, 100), flowWith("b", 10, 100))
	says(t, findingsOf(atTwice), "No tracked flow suffers much")
	above := findingsOf(replayOf(flowWith("a", 201, 100), flowWith("b", 10, 100)))
	says(t, above, "The flow a suffers", "under WFQ is 201 B, against 100 B alone")
	omits(t, above, "No tracked flow", "In all")
}

func TestTheWorstRatioIsNamedAndNotTheLargestQueue(t *testing.T) {
	r := replayOf(
		flowWith("small", 50, 50), flowWith("large", 900, 300), flowWith("worst", 100, 10), flowWith("idle", 5, 0))
	says(t, findingsOf(r),
		"The flow worst suffers", "The largest queue beside it is that of large.", "In all, 2 of 3 tracked flows")
}

func TestTheCauseOfSuffering(t *testing.T) {
	victim := flowWith("a", 900, 100)
	r := replayOf(victim, flowWith("b", 10, 100))
	victim.Isolation = &results.IsolationRow{
		MeanRate: 1000, GuaranteedRate: 500, Status: stored.Exposed, ExposedTo: new("b"),
	}
	says(t, findingsOf(r), "It sends 8 kbit/s, and its weight guarantees it only 4 kbit/s.", "heavier tail of b.")

	victim.Isolation.GuaranteedRate = 1000
	victim.Isolation.Status = "uncertain"
	omits(t, findingsOf(r), "guarantees it only", "heavier tail")

	victim.Isolation.GuaranteedRate = 500
	victim.Systems[0].System = "fifo"
	r.Link.Systems[0].System = "fifo"
	says(t, findingsOf(r), "The flow a suffers")
	omits(t, findingsOf(r), "its weight")
}

func TestALossyOrVaryingLinkIsNotComparedWithAFlowAlone(t *testing.T) {
	lossy := replayOf(flowWith("a", 900, 100), flowWith("b", 10, 100))
	lossy.Link.Systems[0].LostBytes = 1
	omits(t, findingsOf(lossy), "suffers")
	varying := replayOf(flowWith("a", 900, 100), flowWith("b", 10, 100))
	varying.Scenario.Link.Schedule = "any"
	omits(t, findingsOf(varying), "suffers")
}

func TestTheLongestAndTheShortestDelayAreNamed(t *testing.T) {
	r := replayOf(delayedFlow("middle", 0.02), delayedFlow("slow", 0.3), delayedFlow("fast", 0.004))
	says(t, findingsOf(r),
		"1 packet in 100 of slow waits more than about 300 ms, and the slowest 600 ms.", "the best is fast, with 4 ms.")
	r.Listed[1].Systems[0].LostBytes = 500
	says(t, findingsOf(r), "That counts only delivered packets, and it lost 10% of its bytes.")
}

func TestLossIsSharedOutByBytes(t *testing.T) {
	r := replayOf(flowWith("a", 1, 1), flowWith("b", 1, 1))
	omits(t, findingsOf(r), "lost")
	r.Link.Systems[0].LostBytes = 400
	r.Link.Systems[0].Full = new(0.02)
	r.Listed[0].Systems[0].LostBytes = 100
	r.Listed[1].Systems[0].LostBytes = 300
	says(t, findingsOf(r), "4% of the bytes were lost", "full for 2% of the time", "The flow b bore 75% of the loss.")
}

func TestLatenessStandsBesideItsOwnLimit(t *testing.T) {
	r := replayOf(flowWith("a", 1, 1))
	r.Link.Systems = []results.FlowRow{
		{System: "wfq", MaxLateness: new(0.003), MaxLag: new(700.2)},
		{System: "drr", MaxLateness: new(-0.001), MaxLag: new(900.0)},
	}
	r.Guarantees = []replay.Guarantee{
		{Name: replay.Lateness, System: "wfq", Limit: 0.012, Held: true},
		{Name: "excess_backlog_bytes", System: "wfq", Limit: 1500, Held: true},
	}
	says(t, findingsOf(r),
		"WFQ let a packet leave at most 3 ms after ideal GPS (the limit is 12 ms), and kept each flow within 700 B",
		"DRR let a packet leave at most 0 s after ideal GPS, and")
}

func TestTheCautionBeginsBelowTenBusyPeriods(t *testing.T) {
	r := replayOf(flowWith("a", 1, 1))
	for i, excursions := range []int64{50, 10, 9} {
		level, ccdf := 100*float64(i+1), 0.03-0.01*float64(i)
		r.Link.Tails = append(r.Link.Tails, results.TailRow{
			System: "wfq", Metric: stored.Backlog, Level: level, CCDF: ccdf, Excursions: excursions,
		})
	}
	says(t, strings.Join(cautions(r), " "), "every backlog above 300 B, or 1% of the time.")
}

func TestLoosenessKeepsFormulasApartFromSimulatedQueues(t *testing.T) {
	f := flowWith("a", 1, 1)
	f.Systems[0].MaxBacklog = 200
	f.Tails = []results.TailRow{
		{System: "wfq", Metric: stored.Backlog, CCDF: 1},
		{System: "wfq", Metric: stored.Backlog, Level: 100, CCDF: 0.01},
	}
	add := func(name, kind string, level, value float64) {
		f.Bounds = append(f.Bounds, results.BoundRow{System: "wfq", Name: name, Kind: kind, Level: level, Value: value})
	}
	add("general", "guaranteed", 100, 0.9) // It ends early, as in a folder of an older release.
	add("split", "guaranteed", 3500, 0.015)
	add("split", "guaranteed", 3700, 0.005)
	add("independent", "upper", 900, 0.01)
	add("long_periods", "lower", 50, 0.01)
	add("total", "guaranteed", 200, 0.01)
	r := replayOf(f)
	says(t, findingsOf(r), "Under WFQ, the 99% backlog of a is 100 B.",
		"formula (split) allows 3.6 kB, or 36 times as much.", "simulated queue (total) allows 200 B, or 2 times")

	var p Page
	p.addLooseness(r)
	formulas, simulated := p.Sections[0].Table, p.Sections[1].Table
	equal(t, formulas.Heads, "flow", "system", "99% backlog", "split", "independent*")
	equal(t, simulated.Heads, "flow", "system", "99% backlog", "total")
	row := formulas.Rows[0]
	equal(t, []string{row[1].Text, row[2].Text, row[3].Text, row[4].Text}, "WFQ", "100 B", "36", "9")
}

func TestASizingGivesEachAnswerItsOwnName(t *testing.T) {
	r := replayOf(flowWith("voice", 1, 1))
	r.Sizing = &replay.Sizing{
		Find: "weight", Flow: "voice", System: "wfq",
		Least:   replay.Answer{Value: new(3.0)},
		FIFO:    replay.Answer{Note: "has no weights"},
		Bound:   replay.Answer{Value: new(5.0)},
		Targets: []replay.Outcome{{Target: "loss at most 2%", AtMost: 0.02, Measured: 0.01}},
	}
	says(t, findingsOf(r), "The least weight of voice that meets “loss at most 2%” (1% here) under WFQ is 3. "+
		"FIFO: has no weights. By the bound: 5.")
	r.Sizing.Halves = []replay.Answer{{Value: new(1.0)}, {Value: new(4.0)}}
	r.Sizing.Split = &replay.Split{Differ: new(true)}
	says(t, findingsOf(r), "halves differ. The first needs 1. The second needs 4.")
	r.Sizing.Least.Value = nil
	says(t, findingsOf(r), "No weight of voice meets")
}

func TestAPredictionQuotesOnlyWhatIsPromisedOnTheLink(t *testing.T) {
	f := &stored.Flow{Name: "a", Tracked: true, Isolation: new(results.IsolationRow), Bounds: []results.BoundRow{
		{Name: "split", Kind: "upper", System: stored.GPS, Level: 400, Value: 2e-6},
		{Name: "split", Kind: "upper", System: stored.GPS, Level: 500, Value: 1e-6},
		{Name: "general", Kind: "upper", System: stored.GPS, Level: 900, Value: 1e-9},
		{Name: "floor", Kind: "lower", System: stored.GPS, Level: 100, Value: 1e-9},
		{Name: "limit", Kind: "asymptotic", System: stored.GPS, Level: 100, Value: 1e-9},
		{Name: "queue", Kind: "exact", System: stored.Alone, Level: 100, Value: 1e-9},
		{Name: "loss_rate", Kind: "exact", System: stored.GPS, Level: 100, Value: 1e-7},
	}}
	r := replayOf(f)
	r.Command = "predict"
	equal(t, pageOf(r).Findings, "a: its loss rate is about 1e-7 B/s; "+
		"by split (upper), its backlog is above 500 B for at most 1e-6 of the time.")
}

func TestARegionCountsTheSimulationsThatAgree(t *testing.T) {
	r := replayOf()
	r.Command = "capacity"
	r.Scenario.Capacity.Overflow = 0.01
	for i, row := range []results.CapacityRow{
		{Sources: 3, Inside: true},
		{Sources: 4, Inside: true, MeasuredOverflow: new(0.01), MeasuredLoss: new(0.5)},
		{Sources: 5, MeasuredOverflow: new(0.02), MeasuredLoss: new(0.5)},
		{Sources: 6, MeasuredOverflow: new(0.001), MeasuredLoss: new(0.0)},
	} {
		row.Point, row.Flow = int64(i), "a"
		r.Capacity = append(r.Capacity, row)
	}
	says(t, findingsOf(r), "an overflow for at most 0.01", "takes 4 sources of a.", "by the asymptote",
		"1 of 1 point inside the region met the target, and 1 of 2 just outside")
	r.Scenario.Capacity.Method = "cautious"
	r.Scenario.Capacity.Loss = 0.1
	says(t, findingsOf(r), "a loss of at most 0.1", "by the cautious figure", "0 of 1 point inside")
}

func TestAComparisonGivesEachRunItsOwnFigure(t *testing.T) {
	before, after := replayOf(delayedFlow("web", 0.3)), replayOf(delayedFlow("web", 0.02))
	before.Dir, after.Dir = "results/before/001", "results/after/001"
	after.Guarantees = []replay.Guarantee{{Name: replay.Lateness}}
	equal(t, comparisonPage([]*stored.Result{before, after}).Findings,
		"1 packet in 100 of web waits more than about 300 ms in before/001 and 20 ms in after/001.",
		"In before/001: No bound is guaranteed on this run.",
		"In after/001: A guarantee was VIOLATED: lateness_s. That is a fault in fairtail, so do not trust this run.")
}

func TestASweepNamesItsExtremes(t *testing.T) {
	pooled := &stored.Pooled{Flows: []string{"a"}}
	for i, load := range []string{"0.5", "0.9", "0.1"} {
		pooled.Settings = append(pooled.Settings, results.SettingRow{Point: int64(i), Key: "link.load", Value: load})
		pooled.Measures = append(pooled.Measures, results.PooledRow{
			Point: int64(i), Flow: "a", System: "wfq", Measure: "mean_backlog_bytes", Value: []float64{50, 900, 7}[i],
		})
	}
	equal(t, pageOf(&stored.Result{Pooled: pooled}).Findings,
		"The mean backlog of a goes from 7 B (load 0.1) to 900 B (load 0.9).")
}
