package report

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

const (
	// unfolded is how many flows' sections are open at first.
	unfolded = 4
	// mostDiagnosed is for how many flows the many plots of fit are drawn.
	mostDiagnosed = 8
	// mostPoints is about how many points of measured tails a page draws, which keeps it to a few MB.
	mostPoints = 60_000
)

// New returns the report of one folder, or the comparison of several.
func New(all ...*stored.Result) (*Page, error) {
	if len(all) == 1 && all[0].Pooled != nil {
		return sweepPage(all[0]), nil
	}
	var runs []*stored.Result
	for _, r := range all {
		if r.Pooled != nil || r.Command == "capacity" && len(all) > 1 {
			return nil, errors.New(r.Dir + " has no tails of its own to compare; name it alone, or name the folders of single runs")
		} else if runs = append(runs, r.Parts...); r.Parts == nil {
			runs = append(runs, r)
		}
	}
	if len(runs) != 1 {
		p := comparisonPage(runs)
		if len(all) == 1 {
			p.Title = "Demo: synthetic video and web traffic under two weightings"
		}
		return p, nil
	}
	r := runs[0]
	p := &Page{Title: title(r), Subtitle: subtitle(r), Findings: findings(r), Cautions: cautions(r)}
	if r.Command == "capacity" {
		s := p.section("The region", "Each row of the table has the most sources of the last class that fit, or one more.")
		p.show(s, "", regionChart(r))
		s.Table = regionTable(r)
		return p, nil
	}
	p.section("Flows", listNote(r)).Table = flowTable(r)
	p.addLink(r)
	p.addFlows(r)
	p.section("Theory", "What each kind of result promises: guaranteed must hold on this very run; upper and lower hold if their assumptions do; "+
		"exact is for an endless run; asymptotic is for large backlogs or buffers.").Table = theoryTable(r)
	p.section("Results that do not apply", "").Table = unmetTable(r)
	return p, nil
}

func title(r *stored.Result) string {
	what := map[string]string{"replay": "Replay", "fit": "Fit", "predict": "Prediction", "capacity": "Capacity region", "size": "Sizing"}[r.Command]
	var names []string
	for _, in := range r.Inputs {
		names = append(names, filepath.Base(in.Path))
	}
	if len(names) == 0 && r.Flows <= 3 {
		for _, f := range r.Listed {
			names = append(names, f.Name)
		}
	}
	switch {
	case r.Command == "capacity":
		return what
	case len(names) == 0:
		return what + " of " + units.Count(r.Flows, "synthetic flow")
	case len(names) > 3:
		return what + " of " + units.Count(len(names), "file")
	}
	return what + " of " + list(names)
}

// list joins words as a sentence does.
func list(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

func rate(bytesPerSecond float64) string { return units.Rate(traces.Rate(bytesPerSecond)) }

func varies(r *stored.Result) bool {
	return r.Scenario.Link.Schedule != nil || r.Scenario.Link.RateTrace != nil
}

func subtitle(r *stored.Result) string {
	if r.Rate == 0 {
		return "A column of numbers."
	}
	text := "A link of " + rate(r.Rate)
	if varies(r) {
		text += " on average"
	}
	if r.Load > 0 && r.Command != "capacity" {
		text += " at load " + units.Number(r.Load)
	}
	if size, err := units.ParseSize(r.Scenario.Link.Buffer); err == nil {
		text += ", with a shared buffer of " + units.Bytes(float64(size))
	}
	if len(r.Link.Systems) > 0 {
		total := r.Link.Systems[0]
		if text += "; "; total.Packets > 0 {
			text += units.Count(total.Packets, "packet") + ", "
		}
		text += fmt.Sprintf("%s in %s, %s", units.Bytes(float64(total.Bytes)), units.Seconds(r.Span), units.Count(r.Flows, "flow"))
	}
	return text + "."
}

func listNote(r *stored.Result) string {
	text := "Click a heading to sort."
	if len(r.Listed) < r.Flows {
		text = fmt.Sprintf("The %d largest of %s; the tables have them all. %s", len(r.Listed), units.Count(r.Flows, "flow"), text)
	}
	return text
}

func (p *Page) addLink(r *stored.Result) {
	s := p.section("The link", "")
	if r.Command == "predict" {
		p.show(s, "link", predictedChart(r.Link))
		return
	}
	p.show(s, "", latenessChart(r), lossChart(r))
	if r.Flows > 1 && r.Command != "fit" {
		p.show(s, "link", backlogChart(r.Link), delayChart(r.Link))
		p.show(s, "link", seriesCharts(r.Link, r.Rate, map[bool]string{false: "link rate", true: "mean link rate"}[varies(r)])...)
	}
}

func (p *Page) addFlows(r *stored.Result) {
	flows, points := r.Tracked(), 0
	if r.Command == "fit" && len(r.Link.Fits) > 0 {
		flows = slices.Insert(flows, 0, r.Link)
	}
	for i, f := range flows {
		if points += len(f.Tails); points > mostPoints {
			p.Cautions = append(p.Cautions, fmt.Sprintf("Only the %d largest tracked flows have figures here; tails.parquet has the others.", i))
			return
		}
		s := p.section("Flow "+f.Name, aboutFlow(r, f))
		if s.Folded = i >= unfolded; f == r.Link {
			s.Title = "All flows together"
		}
		switch r.Command {
		case "predict":
			p.show(s, f.Name, predictedChart(f))
		case "fit":
			if p.show(s, nameOf(f), straightChart(f), loadsChart(f)); i < mostDiagnosed {
				p.show(s, nameOf(f), append(valueCharts(f), memoryCharts(f)...)...)
			}
		default:
			p.show(s, f.Name, backlogChart(f), delayChart(f), straightChart(f))
			if r.Flows == 1 {
				p.show(s, f.Name, seriesCharts(f, r.Rate, "link rate")...)
			} else if f.Part != nil {
				p.show(s, f.Name, seriesCharts(f, f.Part.GuaranteedRate, "guaranteed rate")...)
			}
		}
		s.Table = fitTable(f)
	}
}
