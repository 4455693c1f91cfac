package main

import (
	"context"
	"fmt"
	"os"

	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
)

// link is a scenario, and the figure in it that a trial is about.
type link struct {
	text   string // the scenario, or else
	file   string // the name of an example of the papers
	buffer string // in place of the scenario's, unless ""
	flow   string
	metric result.Metric
}

func (l link) scenario(seed int64) (*scenario.Scenario, error) {
	text := []byte(l.text)
	if l.file != "" {
		var err error
		if text, err = os.ReadFile("examples/papers/" + l.file + ".yaml"); err != nil {
			return nil, err
		}
	}
	s, err := scenario.Parse("trial", text)
	if err != nil {
		return nil, err
	}
	s.Seed = seed
	if l.buffer == "" {
		return s, nil
	}
	return s, s.Set("link.buffer", l.buffer)
}

func (l link) withBuffer(size string) link {
	l.buffer = size
	return l
}

func (l link) withLevel(size string) link {
	l.text += "\nlevels: [" + size + "]"
	return l
}

func tailOf(text string) link { return link{text: text, flow: "a", metric: result.MetricBacklog} }

func markov(sources int, rate string) link {
	return tailOf(fmt.Sprintf("link: {rate: %s}\nflows: [{name: a, markov: "+
		"{sources: %d, rates: [0B/s, 1.5B/s], transitions: [[0, 0.25], [1, 0]]}}]", rate, sources))
}

// oneSource has an exact tail whatever the law of its active periods, since its idle periods are exponential.
func oneSource(active string) link {
	return tailOf(fmt.Sprintf("link: {rate: 1B/s}\nflows: [{name: a, onoff: "+
		"{peak: 2B/s, active: {%s}, idle: {exponential: {mean: 4s}}}}]", active))
}

// classes has sources of the two classes of examples/papers/region-1.yaml.
func classes(rate string, first, second int) link {
	const class = "  - {name: %s, onoff: {sources: %d, peak: %s, active: {pareto: {shape: %g, min: 1s}}, " +
		"idle: {exponential: {mean: %s}}}}\n"
	text := fmt.Sprintf("link: {rate: %s, buffer: 600B}\nflows:\n", rate)
	if first > 0 {
		text += fmt.Sprintf(class, "a", first, "13B/s", 1.9, "24.277777778s")
	}
	if second > 0 {
		text += fmt.Sprintf(class, "b", second, "5B/s", 1.7, "5.666666667s")
	}
	return link{text: text, flow: "*", metric: result.MetricOverflow}
}

var (
	g4    = link{file: "long-tail-4", flow: "source", metric: result.MetricBacklog}
	light = link{file: "light-beside-heavy", flow: "light", metric: result.MetricBacklog}
	loss5 = link{file: "shared-buffer-1", flow: "flow-5", metric: result.MetricLossRate}
)

// The plain runs have so many changes of rate in all.
const shortPlain, longPlain = 5e7, 5e8

func trials(seeds int) []trial {
	coverage := func(l link) func(context.Context, int64) ([]string, error) { return l.coverage(seeds) }
	return []trial{
		{"coverage/markov-1", coverage(markov(1, "0.5B/s"))},
		{"coverage/markov-10", coverage(markov(10, "4B/s"))},
		{"coverage/g4", coverage(g4)},
		// The usual levels pass these tails by at 3e-9 and 5e-9. The added ones are closer to 1e-9.
		{"closer/markov-1", markov(1, "0.5B/s").withLevel("40B").coverage(5)},
		{"closer/markov-10", markov(10, "4B/s").withLevel("69B").coverage(5)},
		{"gain/markov-1", markov(1, "0.5B/s").againstPlain(shortPlain)},
		{"gain/markov-10", markov(10, "4B/s").againstPlain(shortPlain)},
		{"gain/g4", g4.againstPlain(shortPlain)},
		{"overflow/16,0", classes("40B/s", 16, 0).againstPlain(shortPlain)},
		{"overflow/32,0", classes("65B/s", 32, 0).againstPlain(shortPlain)},
		{"overflow/86,0", classes("130B/s", 86, 0).againstPlain(shortPlain)},
		{"overflow/78,0", classes("130B/s", 78, 0).againstPlain(shortPlain)},
		{"overflow/0,10", classes("23.02B/s", 0, 10).againstPlain(shortPlain)},
		{"overflow/2,6", classes("23.02B/s", 2, 6).againstPlain(shortPlain)},
		{"overflow/4,3", classes("23.02B/s", 4, 3).againstPlain(shortPlain)},
		{"gps/light", light.againstPlain(longPlain)},
		{"gps/loss-300B", loss5.withBuffer("300B").againstPlain(longPlain)},
		{"gps/loss-15kB", loss5.withBuffer("15kB").losses},
		{"gps/loss-30kB", loss5.withBuffer("30kB").losses},
		{"laws/weibull", oneSource("weibull: {shape: 0.6, scale: 1s}").coverage(1)},
		{"laws/lognormal", oneSource("lognormal: {median: 1s, sigma: 1}").coverage(1)},
		{"laws/pareto-1.5", oneSource("pareto: {shape: 1.5, min: 0.5s}").coverage(1)},
		{"laws/pareto-1.1", oneSource("pareto: {shape: 1.1, min: 0.1s}").coverage(1)},
		{"asymptote/g4", g4.asymptotes},
		{"asymptote/light", light.asymptotes},
	}
}
