package report

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func TestATailIsALineAsFarAsTenBusyPeriodsReach(t *testing.T) {
	c := backlogAxes("", "")
	c.addTail("a", measuredStyle(0), tail.Curve{
		{Level: 0, CCDF: 0.9, Excursions: 99},
		{Level: 1, CCDF: 0.5, Excursions: 11},
		{Level: 2, CCDF: 0.2, Excursions: 10},
		{Level: 4, CCDF: 0.1, Excursions: 9},
		{Level: 8},
	})
	equal(t, c.series[0].points, point{x: 1, y: 0.5}, point{x: 2, y: 0.2})
	equal(t, c.series[1].points, point{x: 4, y: 0.1})
	equal(t, []bool{c.series[0].isHollow(), c.series[1].isHollow()}, false, true)
}

func TestInputIsDrawnInBitsAndFallsToZeroInAGap(t *testing.T) {
	rows := []results.SeriesRow{{Time: 0, Length: 1}, {Time: 1, Length: 1}, {Time: 5, Length: 1}}
	equal(t, rateOverTime(rows, func(results.SeriesRow) float64 { return 10 }),
		point{x: 0, y: 80}, point{x: 1, y: 80}, point{x: 2}, point{x: 4}, point{x: 5, y: 80})
}

func TestASweepPrefersExactResultsToAsymptotesAndThoseToBounds(t *testing.T) {
	rows := []results.PooledBoundRow{
		{Name: "floor", Kind: "lower", System: "wfq", Value: 0.01},
		{Name: "split", Kind: "guaranteed", System: stored.GPS, Value: 0.02},
		{Name: "split_measured", Kind: "guaranteed", System: "wfq", Value: 0.03},
		{Name: "general", Kind: "guaranteed", System: "wfq", Value: 0.5},
		{Name: "independent", Kind: "upper", System: "wfq", Value: 0.4},
		{Name: "limit", Kind: "asymptotic", System: stored.GPS, Value: 0.6},
		{Name: "queue", Kind: "exact", System: "wfq", Value: 0.7},
	}
	var got []prediction
	for n := range rows {
		if best, ok := bestPrediction(rows[:n+1], "wfq"); ok {
			got = append(got, best)
		}
	}
	equal(t, got,
		prediction{"the least upper bound from simulated queues", 0.03},
		prediction{"the least upper bound by a formula", 0.5}, prediction{"the least upper bound by a formula", 0.4},
		prediction{"limit (asymptotic)", 0.6}, prediction{"queue (exact)", 0.7})
}

func TestTicksAreRoundInTheUnitOfTheirLabels(t *testing.T) {
	labels := func(a axis, from, to float64) []string {
		a.from, a.to = from, to
		var texts []string
		for _, tick := range a.Ticks(0, 0) {
			texts = append(texts, tick.Label)
		}
		return texts
	}
	equal(t, labels(secondsAxis(""), 0, 20*3600), "0 h", "5 h", "10 h", "15 h", "20 h")
	equal(t, labels(probabilityAxis(""), 2e-5, 0.5), "1e-4", "0.001", "0.01", "0.1")
}

func TestSimplifyKeepsCornersOnly(t *testing.T) {
	line := []vg.Point{{X: 0}, {X: 5, Y: 0.05}, {X: 10}, {X: 10, Y: 5}, {X: 10, Y: 10}}
	equal(t, simplify(line), line[0], line[2], line[4])
}

func TestFlowsWithLikeNamesGetTheirOwnFiles(t *testing.T) {
	p := new(Page)
	ids := []string{p.newFigureID("a/b", "delay"), p.newFigureID("../A b", "delay")}
	equal(t, ids, "a-b-delay", "a-b-delay-2")
}

func TestEachFigureOfAFlowStandsUnderItsHead(t *testing.T) {
	f := delayedFlow("a", 0.2)
	f.Systems[0].MaxBacklog = 700
	f.Systems[0].Packets = 9
	r := replayOf(f)
	r.Span = 5
	flows := flowTable(r)
	for head, want := range map[string]string{
		"flow": "a", "system": "WFQ", "mean rate": "8 kbit/s", "packets": "9",
		"mean backlog": "100 B", "max backlog": "700 B",
		"mean delay": "50 ms", "99% delay": "200 ms", "max delay": "400 ms",
	} {
		if got := flows.Rows[0][slices.Index(flows.Heads, head)].Text; got != want {
			t.Errorf("%s is %s, want %s", head, got, want)
		}
	}
	if slices.Contains(flows.Heads, "lost") {
		t.Error("a run without loss has a column for it")
	}
}

func TestAWeibullBoundIsDrawnWithItsFactor(t *testing.T) {
	c := backlogAxes("", "")
	c.addLaw("", fitStyle, tail.WB{C: 0.8, Eta: math.Ln2, Nu: 0.5}, tail.Curve{{Level: 9}})
	testenv.Near(t, "0.8 × 2^−√9", c.series[0].points[0].y, 0.1, 1e-12)
}

func TestOnlyResultsThatCoincideShareALine(t *testing.T) {
	curve := func(name string, y float64) theoryCurve {
		return theoryCurve{name: name, kind: "upper", points: []point{{x: 1, y: y}}}
	}
	c := backlogAxes("", "")
	c.addTheory([]theoryCurve{curve("a", 0.1), curve("b", 0.104), curve("c", 0.098)}, 0, false)
	var names []string
	for _, s := range c.series {
		names = append(names, s.name)
	}
	equal(t, names, "a (upper) ≈ c (upper)", "b (upper)")
}

func TestASweepsLevelNeedsTenBusyPeriodsASeedAtEveryPoint(t *testing.T) {
	row := func(level float64, excursions int64) results.PooledTailRow {
		return results.PooledTailRow{Level: level, CCDF: 0.1, Excursions: excursions, Seeds: 3}
	}
	level := commonFirmLevel(map[int64][]results.PooledTailRow{
		0: {row(64, 90), row(128, 30), row(256, 29)},
		1: {row(64, 90), row(128, 90), row(256, 90)},
	})
	testenv.Near(t, "the level", level, 128, 0)
}

func TestARegionsChartAndTableAgreeOnWhatIsInside(t *testing.T) {
	points := []stored.RegionPoint{{{Flow: "a", Sources: 1, Inside: true}}, {{Flow: "a", Sources: 2}}}
	rows := regionTable(points).Rows
	equal(t, []string{rows[0][1].Text, rows[1][1].Text}, "inside", "outside")
	c := regionChart(stored.CapacityTarget{}, points)
	equal(t, c.series[0].points, point{y: 1}, point{y: 0})
	equal(t, c.series[1].points, point{y: 2})
}
