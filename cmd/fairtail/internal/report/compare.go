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

// labels names runs by as much of the end of their paths as tells them apart.
func labels(runs []*stored.Result) []string {
	names := make([]string, len(runs))
	for parts := 1; parts < 16; parts++ {
		for i, r := range runs {
			path := strings.Split(filepath.ToSlash(filepath.Clean(r.Dir)), "/")
			names[i] = strings.Join(path[max(len(path)-parts, 0):], "/")
		}
		if len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names) {
			break
		}
	}
	return names
}

func flowIn(r *stored.Result, name string) *stored.Flow {
	if at := slices.IndexFunc(r.Listed, func(f *stored.Flow) bool { return f.Name == name }); at >= 0 {
		return r.Listed[at]
	} else if name == r.Link.Name {
		return r.Link
	}
	return &stored.Flow{Name: name}
}

const (
	mostCompared = 16
	// mostDetailed is up to how many flows of all runs together also get their figures with the bounds.
	mostDetailed = 8
)

func comparisonPage(runs []*stored.Result) *Page {
	names := labels(runs)
	p := &Page{Title: "Comparison of " + units.Count(len(runs), "run")}
	var flows, links []string
	for i, r := range runs {
		for _, f := range r.Tracked() {
			if !slices.Contains(flows, f.Name) && len(flows) < mostCompared {
				flows = append(flows, f.Name)
			}
		}
		for _, caution := range cautions(r) {
			if !slices.Contains(p.Cautions, caution) {
				p.Cautions = append(p.Cautions, caution)
			}
		}
		links = append(links, names[i]+": "+subtitle(r))
	}
	if p.Subtitle = strings.Join(links, " "); !slices.ContainsFunc(runs, func(r *stored.Result) bool { return subtitle(r) != subtitle(runs[0]) }) {
		p.Subtitle = subtitle(runs[0])
	}
	if slices.ContainsFunc(runs, func(r *stored.Result) bool { return r.Flows > 1 }) {
		flows = append(flows, "*")
	}
	p.Findings = differences(runs, names, flows[:min(len(flows), fewFlows)])
	for i, r := range runs {
		if r.Link.In("gps") != nil {
			p.Findings = append(p.Findings, "In "+names[i]+": "+strings.Join(strings.Fields(strings.Join([]string{suffering(r), losses(r), distance(r), held(r)}, " ")), " "))
		}
	}
	p.section("Flows", "Click a heading to sort.").Table = comparisonTable(runs, names, flows)
	for i, flow := range flows {
		s := p.compare(runs, names, flow)
		s.Folded = i >= unfolded
	}
	for i := 0; i < len(runs) && len(runs)*len(flows) <= mostDetailed; i++ {
		s := p.section("Run "+names[i], "Each flow beside GPS, its fit and the bounds.")
		for _, f := range runs[i].Tracked() {
			p.show(s, names[i]+"-"+f.Name, backlogChart(f))
		}
	}
	return p
}

func (p *Page) compare(runs []*stored.Result, names []string, flow string) *section {
	name := nameOf(&stored.Flow{Name: flow})
	backlog, delay := backlogAxes(chart{id: "backlog", title: "Backlog of " + name}), delayAxes(chart{id: "delay", title: "Delay of " + name})
	course := &chart{id: "backlog-over-time", title: "Backlog of " + name + " over time", x: secondsAxis("time"), y: bytesAxis("largest backlog in each stretch")}
	for i, r := range runs {
		f, system, s := flowIn(r, flow), mainSystem(r), measuredStyle(i)
		label := fmt.Sprintf("%s (%s)", names[i], systemName(system))
		backlog.addTail(label, s, curveOf(f, system, "backlog"))
		delay.addTail(label, s, curveOf(f, system, "delay"))
		if r.Command == "predict" {
			backlog.addResults(resultsOf(f), len(runs), len(backlog.series) > 0)
		}
		s.width = 0.9
		course.add(series{name: label, style: s, points: backlogOverTime(f.Series)})
	}
	backlog.keyThin()
	s := p.section("Flow "+flow, "")
	if flow == "*" {
		s.Title = "All flows together"
	}
	p.show(s, name, backlog.upToOne(), delay.withoutPlateau(), course)
	return s
}

func differences(runs []*stored.Result, names, flows []string) (sentences []string) {
	for _, flow := range flows {
		for _, m := range []struct {
			metric, words string
			format        func(float64) string
		}{{"delay", "1 packet in 100 of %s waits more than about %s.", units.Seconds}, {"backlog", "For 1%% of the time, the backlog of %s is above about %s.", units.Bytes}} {
			var values []string
			for i, r := range runs {
				if value := percentile(flowIn(r, flow), mainSystem(r), m.metric); !math.IsNaN(value) {
					values = append(values, m.format(value)+" in "+names[i])
					if lost := lostPart(flowIn(r, flow).In(mainSystem(r))); lost != "" {
						values[len(values)-1] += " (of what was delivered; it lost " + lost + ")"
					}
				}
			}
			if len(values) > 1 && flow != "*" {
				sentences = append(sentences, fmt.Sprintf(m.words, flow, list(values)))
				break
			}
		}
	}
	return sentences
}

func comparisonTable(runs []*stored.Result, names, flows []string) *table {
	t := &table{Heads: append([]string{"run"}, flowHeads...)}
	for _, flow := range flows {
		for i, r := range runs {
			for _, row := range flowRows(r, flowIn(r, flow), []string{mainSystem(r)}) {
				t.Rows = append(t.Rows, append([]cell{{Text: names[i]}}, row...))
			}
		}
	}
	return t.withoutEmpty()
}
