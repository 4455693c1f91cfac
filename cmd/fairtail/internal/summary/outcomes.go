package summary

import (
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/words"
	"github.com/fairtail/fairtail/internal/units"
)

// mostOutcomeRows is about how many rows the table of outcomes has, which leaves room on a screen for the rest.
const mostOutcomeRows = 8

// outcomes writes the one table of a replay or a comparison: what the flows that the findings name, and the largest,
// went through with each contender.
func (p *page) outcomes(contenders []stored.Contender, named []string) {
	p.outcomesUnder("under", contenders, named)
}

// outcomesUnder is [page.outcomes] with another head above the contenders.
func (p *page) outcomesUnder(head string, all []stored.Contender, named []string) {
	contenders := stored.Measured(all)
	if len(contenders) == 0 {
		return
	}
	first := contenders[0]
	hasDelays := slices.ContainsFunc(contenders, func(c stored.Contender) bool {
		return !math.IsNaN(c.Link.MaxDelay(c.System))
	})
	t := &table{names: 2, banner: "backlog", bannerColumns: 3, above: map[string]string{"lost": "bytes"}}
	heads := []string{"flow", head, "throughput", "lost", "mean", "99%", "largest"}
	if hasDelays {
		t.banner, heads[4] = "delay", "median"
	}
	t.add(heads...)
	flows := outcomeFlows(contenders, named)
	for _, flow := range flows {
		for _, c := range contenders {
			if f := c.Flow(flow); f.In(c.System) != nil {
				t.add(append([]string{words.Flow(flow), contenderLabel(c, all)},
					outcomeCells(c, f, hasDelays)...)...)
			}
		}
	}
	if len(all) == 1 { // One name for all rows leaves more room for those of the flows.
		t.names = 1
		t.rows[0][0] += ", under " + words.System(first.System)
		for i := range t.rows {
			t.rows[i] = slices.Delete(t.rows[i], 1, 2)
		}
	}
	p.table(t)
	p.hiddenFlows(contenders, flows)
}

func contenderLabel(c stored.Contender, among []stored.Contender) string {
	return strings.TrimPrefix(strings.Replace(words.Contender(c, among), " in run ", " in ", 1), "run ")
}

// outcomeFlows returns the flows that have targets, those that are named, one of each run at least, and the largest.
// It adds all together, unless no run has more than two.
func outcomeFlows(contenders []stored.Contender, named []string) []string {
	var most, rows int
	var targeted []string
	for _, c := range contenders {
		most = max(most, c.Flows)
		rows += c.Flows
		for _, target := range c.ParsedTargets() {
			if target.Flow != stored.LinkName {
				targeted = append(targeted, target.Flow)
			}
		}
	}
	wanted := slices.Concat(targeted, named)
	for _, c := range contenders {
		if !slices.ContainsFunc(wanted, c.Has) {
			wanted = append(wanted, c.Listed[0].Name)
		}
	}
	room := max(mostOutcomeRows/len(contenders)-1, 2)
	switch {
	case most <= 2 && rows <= mostOutcomeRows: // Unlike runs have few rows for each flow, so all may fit.
		room = rows
	case most > room:
		room = min(room, fewFlows)
	}
	// Of many equal models, those that happen to send the most need not be tracked, and would have no quantiles.
	candidates := slices.Concat(targeted, stored.TrackedNames(contenders), stored.ListedNames(contenders))
	flows := stored.Including(wanted, candidates, room)
	if most > 2 {
		flows = append(flows, stored.LinkName)
	}
	return flows
}

// hiddenFlows says how many flows a table leaves out: for each run, unless that is the same for all.
func (p *page) hiddenFlows(contenders []stored.Contender, shown []string) {
	runs := slices.CompactFunc(slices.Clone(contenders), func(a, b stored.Contender) bool { return a.Named == b.Named })
	hidden := make([]int, len(runs))
	for i, c := range runs {
		hidden[i] = c.Flows
		for _, flow := range shown {
			if flow != stored.LinkName && c.Has(flow) {
				hidden[i]--
			}
		}
	}
	switch {
	case len(runs) == 1:
		p.moreFlows(hidden[0], "flows.parquet")
	case slices.Min(hidden) == slices.Max(hidden):
		p.moreFlows(hidden[0], "each run's flows.parquet")
	default:
		for i, c := range runs {
			p.moreFlows(hidden[i], "the flows.parquet of "+c.Name)
		}
	}
}

func outcomeCells(c stored.Contender, f *stored.Flow, delays bool) []string {
	row, quantiles := f.In(c.System), f.Quantiles(c.System)
	cells := []string{orNoValue(c.Throughput(row), words.Rate), units.Percent(f.LostPart(c.System))}
	if !delays {
		return append(cells, units.Bytes(row.MeanBacklog), orNoValue(quantiles.P99Backlog, units.Bytes),
			units.Bytes(row.MaxBacklog))
	}
	for _, delay := range []float64{quantiles.MedianDelay, quantiles.P99Delay, f.MaxDelay(c.System)} {
		cells = append(cells, orNoValue(delay, units.Seconds))
	}
	return cells
}

func orNoValue(value float64, format formatter) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return noValue
	}
	return format(value)
}
