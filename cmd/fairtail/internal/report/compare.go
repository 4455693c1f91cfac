package report

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
)

const (
	// mostCompared is how many flows a comparison has, beside the link.
	mostCompared = 16
	// mostDetailed is up to how many flows of all runs together also get their figures with the bounds.
	mostDetailed = 8
)

// namedRun is one of the runs in a comparison.
type namedRun struct {
	*stored.Result
	name string
}

// comparisonPage sets runs side by side, flow by flow. Each run appears in its main system.
func comparisonPage(folders []*stored.Result) *Page {
	runs := nameRuns(folders)
	flows := comparedFlows(runs)
	p := &Page{
		Title:    "Comparison of " + units.Count(len(runs), "run"),
		Subtitle: comparisonSubtitle(runs),
		Findings: comparisonFindings(runs, flows),
	}
	for _, r := range runs {
		for _, caution := range cautions(r.Result) {
			p.Cautions = appendNew(p.Cautions, caution)
		}
	}
	p.addSection("Flows", sortHint).Table = comparisonTable(runs, flows)
	for i, flow := range flows {
		p.show(p.addFlowSection(i, flow, ""), flowName(flow), comparisonCharts(runs, flow)...)
	}
	if len(runs)*len(flows) > mostDetailed {
		return p
	}
	for _, r := range runs {
		s := p.addSection("Run "+r.name, "Each flow beside GPS, its fit and the bounds.")
		for _, f := range r.Tracked() {
			p.show(s, r.name+"-"+f.Name, backlogChart(f))
		}
	}
	return p
}

// appendNew appends a text that the list does not have yet.
func appendNew(texts []string, text string) []string {
	if slices.Contains(texts, text) {
		return texts
	}
	return append(texts, text)
}

// nameRuns names runs by as much of the end of their paths as tells them apart.
func nameRuns(folders []*stored.Result) []namedRun {
	const deepest = 15 // A folder that is named twice is never told from itself.
	runs := make([]namedRun, len(folders))
	for depth := 1; depth <= deepest; depth++ {
		names := make(map[string]bool)
		for i, r := range folders {
			path := strings.Split(filepath.ToSlash(filepath.Clean(r.Dir)), "/")
			name := strings.Join(path[max(len(path)-depth, 0):], "/")
			runs[i] = namedRun{Result: r, name: name}
			names[name] = true
		}
		if len(names) == len(runs) {
			break
		}
	}
	return runs
}

// comparedFlows returns the first flows that any run tracks, and then the link if any run has several flows.
func comparedFlows(runs []namedRun) []string {
	var flows []string
	for _, r := range runs {
		for _, f := range r.Tracked() {
			flows = appendNew(flows, f.Name)
		}
	}
	flows = first(flows, mostCompared)
	if slices.ContainsFunc(runs, func(r namedRun) bool { return r.Flows > 1 }) {
		flows = append(flows, stored.LinkName)
	}
	return flows
}

// comparisonSubtitle describes each run's link, or the one link that they all have.
func comparisonSubtitle(runs []namedRun) string {
	var distinct, named []string
	for _, r := range runs {
		text := subtitle(r.Result)
		distinct = appendNew(distinct, text)
		named = append(named, r.name+": "+text)
	}
	if len(distinct) == 1 {
		return distinct[0]
	}
	return strings.Join(named, " ")
}

func comparisonFindings(runs []namedRun, flows []string) []string {
	var sentences []string
	for _, flow := range first(flows, fewFlows) {
		if flow != stored.LinkName {
			sentences = append(sentences, differenceFinding(runs, flow))
		}
	}
	for _, r := range runs {
		if r.Link.In(stored.GPS) == nil { // A fit or a prediction has no replay of the link.
			continue
		}
		own := nonEmpty(
			interferenceFinding(r.Result), lossFinding(r.Result), latenessFinding(r.Result),
			guaranteeFinding(r.Result), loosenessFinding(r.Result))
		sentences = append(sentences, "In "+r.name+": "+strings.Join(own, " "))
	}
	return nonEmpty(sentences...)
}

// differenceFinding compares a flow's 99% delay between the runs or, failing that, its 99% backlog.
func differenceFinding(runs []namedRun, flow string) string {
	if delays := percentiles(runs, flow, stored.Delay, units.Seconds); len(delays) > 1 {
		return fmt.Sprintf("1 packet in 100 of %s waits more than about %s.", flow, list(delays))
	}
	if backlogs := percentiles(runs, flow, stored.Backlog, units.Bytes); len(backlogs) > 1 {
		return fmt.Sprintf("For 1%% of the time, the backlog of %s is above about %s.", flow, list(backlogs))
	}
	return ""
}

// percentiles words a flow's 99% backlog or delay in each run that has it.
func percentiles(runs []namedRun, flow, metric string, format func(float64) string) []string {
	var phrases []string
	for _, r := range runs {
		f, system := r.Flow(flow), r.MainSystem()
		value := f.Percentile99(system, metric)
		if math.IsNaN(value) {
			continue
		}
		phrase := format(value) + " in " + r.name
		if lost := lostPart(f.In(system)); lost != "" {
			phrase += " (of what was delivered; it lost " + lost + ")"
		}
		phrases = append(phrases, phrase)
	}
	return phrases
}

func comparisonTable(runs []namedRun, flows []string) *table {
	t := &table{Heads: append([]string{"run"}, flowHeads...)}
	for _, flow := range flows {
		for _, r := range runs {
			f := r.Flow(flow)
			if measured := f.In(r.MainSystem()); measured != nil {
				t.Rows = append(t.Rows, append(textCells(r.name), flowRow(r.Result, f, measured)...))
			}
		}
	}
	return t.withoutEmptyColumns()
}

func comparisonCharts(runs []namedRun, flow string) []*chart {
	backlog := backlogAxes("backlog", "Backlog of "+flowName(flow))
	delay := delayAxes("delay", "Delay of "+flowName(flow))
	overTime := backlogOverTimeAxes(flow, "largest backlog in each stretch")
	for i, r := range runs {
		f, system := r.Flow(flow), r.MainSystem()
		label := fmt.Sprintf("%s (%s)", r.name, systemName(system))
		s := measuredStyle(i)
		backlog.addTail(label, s, f.Curve(system, stored.Backlog))
		delay.addTail(label, s, f.Curve(system, stored.Delay))
		if r.Command == "predict" {
			backlog.addTheory(theoryCurves(f), len(runs), !backlog.isEmpty())
		}
		s.width = 0.9
		overTime.add(series{name: label, style: s, points: backlogOverTime(f.Series)})
	}
	backlog.finishTails()
	delay.trimPlateau()
	delay.finishTails()
	return []*chart{backlog, delay, overTime}
}
