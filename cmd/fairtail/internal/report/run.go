package report

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
)

const (
	// mostDiagnosed is how many flows get the many plots that lie behind a fit.
	mostDiagnosed = 8
	// mostPoints is about how many points of measured tails a page draws, which keeps it to a few MB.
	mostPoints = 60_000
	// mostNamed is up to how many inputs or flows a title names.
	mostNamed = 3
)

const (
	sortHint     = "Click a heading to sort."
	kindsOfBound = "What each kind of result promises: guaranteed must hold on this very run; " +
		"upper and lower hold if their assumptions do; " +
		"exact is for an endless run; asymptotic is for large backlogs or buffers."
)

// runPage is the report of a replay, a sizing, a fit or a prediction.
func runPage(r *stored.Result) *Page {
	p := &Page{Title: title(r), Subtitle: subtitle(r), Findings: findings(r), Cautions: cautions(r)}
	p.addForecasts(r)
	p.addSection("Flows", aboutFlowTable(r)).Table = flowTable(r)
	p.addLink(r)
	p.addFlows(r)
	p.addLooseness(r)
	p.addSection("Theory", kindsOfBound).Table = theoryTable(r)
	p.addSection("Results that do not apply", "").Table = unmetTable(r)
	return p
}

var commandTitles = map[string]string{"replay": "Replay", "fit": "Fit", "predict": "Prediction", "size": "Sizing"}

func title(r *stored.Result) string {
	var names []string
	for _, input := range r.Inputs {
		names = append(names, filepath.Base(input.Path))
	}
	if len(names) == 0 && r.Flows <= mostNamed {
		for _, f := range r.Listed {
			names = append(names, f.Name)
		}
	}
	subject := list(names)
	switch {
	case len(names) == 0:
		subject = units.Count(r.Flows, "synthetic flow")
	case len(names) > mostNamed:
		subject = units.Count(len(names), "file")
	}
	return commandTitles[r.Command] + " of " + subject
}

// subtitle describes the link and its traffic.
func subtitle(r *stored.Result) string {
	if r.Rate == 0 {
		return "A column of numbers."
	}
	text := "A link of " + rate(r.Rate)
	if r.RateVaries() {
		text += " on average"
	}
	if r.Load > 0 && r.Command != "capacity" {
		text += " at load " + units.Number(r.Load)
	}
	if size, err := units.ParseSize(r.Scenario.Link.Buffer); err == nil {
		text += ", with a shared buffer of " + units.Bytes(float64(size))
	}
	if len(r.Link.Systems) == 0 {
		return text + "."
	}
	total := r.Link.Systems[0]
	text += "; "
	if total.Packets > 0 {
		text += units.Count(total.Packets, "packet") + ", "
	}
	return text + fmt.Sprintf("%s in %s, %s.",
		units.Bytes(float64(total.Bytes)), units.Seconds(r.Span), units.Count(r.Flows, "flow"))
}

func aboutFlowTable(r *stored.Result) string {
	if len(r.Listed) >= r.Flows {
		return sortHint
	}
	return fmt.Sprintf("The %d largest of %s; the tables have them all. %s",
		len(r.Listed), units.Count(r.Flows, "flow"), sortHint)
}

func (p *Page) addLink(r *stored.Result) {
	s := p.addSection("The link", "")
	if r.Command == "predict" {
		p.show(s, "link", predictedChart(r.Link))
		return
	}
	p.show(s, "", latenessChart(r), lossChart(r))
	if r.Flows <= 1 || r.Command == "fit" { // The flows' own sections then show all that there is.
		return
	}
	rateName := "link rate"
	if r.RateVaries() {
		rateName = "mean link rate"
	}
	p.show(s, "link", backlogChart(r.Link), delayChart(r.Link))
	p.show(s, "link", seriesCharts(r.Link, r.Rate, rateName)...)
}

func (p *Page) addFlows(r *stored.Result) {
	flows := r.Tracked()
	if r.Command == "fit" && len(r.Link.Fits) > 0 {
		flows = slices.Insert(flows, 0, r.Link)
	}
	points := 0
	for i, f := range flows {
		points += len(f.Tails)
		if points > mostPoints {
			p.Cautions = append(p.Cautions, fmt.Sprintf(
				"Only the %d largest tracked flows have figures here; tails.parquet has the others.", i))
			return
		}
		s := p.addFlowSection(i, f.Name, aboutFlow(r, f))
		p.show(s, flowName(f.Name), flowCharts(r, f, i < mostDiagnosed)...)
		s.Table = fitTable(f)
	}
}

func flowCharts(r *stored.Result, f *stored.Flow, diagnosed bool) []*chart {
	switch r.Command {
	case "predict":
		return []*chart{predictedChart(f)}
	case "fit":
		charts := []*chart{forecastChart(f), fitChart(f), loadsChart(f)}
		if !diagnosed {
			return charts
		}
		return slices.Concat(charts, valueCharts(f), memoryCharts(f))
	}
	charts := []*chart{backlogChart(f), delayChart(f), fitChart(f)}
	switch {
	case r.Flows == 1:
		return append(charts, seriesCharts(f, r.Rate, "link rate")...)
	case f.Isolation != nil:
		return append(charts, seriesCharts(f, f.Isolation.GuaranteedRate, "guaranteed rate")...)
	}
	return charts
}

// aboutFlow opens a flow's section.
func aboutFlow(r *stored.Result, f *stored.Flow) string {
	row := f.Isolation
	if row == nil || r.Flows == 1 {
		return aboutTail(f)
	}
	text := fmt.Sprintf("It sends %s. Under GPS its weight of %s guarantees it %s",
		rate(row.MeanRate), units.Number(row.Weight), rate(row.GuaranteedRate))
	if row.Status != "" {
		text += " (" + isolationStatus(r, row) + ")"
	}
	return fmt.Sprintf("%s, and its share of the link is %s. %s", text, rate(row.Share), aboutTail(f))
}
