package main

import (
	"fmt"
	"strings"
)

// trial is a link with some sources, and how many of their periods are simulated.
type trial struct {
	name         string
	rate, buffer string
	flows        []string // the keys of each flow's onoff
	periods      float64
}

// The classes of examples/papers/region-1.yaml.
func class1(n int) string {
	return sources(n, "13B/s", pareto(1.9, "1s"), exponential("24.277777778s"))
}
func class2(n int) string { return sources(n, "5B/s", pareto(1.7, "1s"), exponential("5.666666667s")) }

func sources(n int, peak, active, idle string) string {
	return fmt.Sprintf("sources: %d, peak: %s, active: {%s}, idle: {%s}", n, peak, active, idle)
}

func pareto(shape float64, least string) string {
	return fmt.Sprintf("pareto: {shape: %g, min: %s}", shape, least)
}

func exponential(mean string) string { return fmt.Sprintf("exponential: {mean: %s}", mean) }

// A rare overflow needs a long run, and a common one does not.
const long, short = 5e8, 5e7

var trials = []trial{
	{"16 of class 1", "40B/s", "600B", []string{class1(16)}, long},
	{"32 of class 1", "65B/s", "600B", []string{class1(32)}, long},
	{"86 of class 1", "130B/s", "600B", []string{class1(86)}, long},
	{"78 of class 1", "130B/s", "600B", []string{class1(78)}, long},
	{"10 of class 2", "23.02B/s", "600B", []string{class2(10)}, long},
	{"2 of class 1, 6 of class 2", "23.02B/s", "600B", []string{class1(2), class2(6)}, long},
	{"4 of class 1, 3 of class 2", "23.02B/s", "600B", []string{class1(4), class2(3)}, long},

	{"1100 of class 1", "1300B/s", "600B", []string{class1(1100)}, short},
	{"120 of class 1, at a load of 0.96", "130B/s", "6kB", []string{class1(120)}, short},
	{"40 of class 1, in a tiny buffer", "130B/s", "1B", []string{class1(40)}, short},
	{"1 of class 1, barely above the link", "12B/s", "100B", []string{class1(1)}, short},
	{"2 of class 1, far above the link", "4B/s", "6kB", []string{class1(2)}, short},
	{"10 of class 1, beside exponential sources", "80B/s", "600B", []string{
		class1(10), sources(3, "60B/s", exponential("2s"), exponential("18s")),
	}, short},
	{"72 with constant idle periods", "10Mbit", "64kB", []string{
		sources(72, "500kbit", pareto(1.4, "10ms"), "constant: 120ms"),
	}, short},
	{"30 with Pareto idle periods", "10Mbit", "40kB", []string{
		sources(30, "1Mbit", pareto(2.5, "20ms"), pareto(1.5, "40ms")),
	}, short},
	{"three classes", "80Mbit", "500kB", []string{
		sources(5, "20Mbit", pareto(1.6, "5ms"), exponential("150ms")),
		sources(40, "2Mbit", pareto(1.3, "50ms"), "lognormal: {median: 300ms, sigma: 1}"),
		sources(300, "200kbit", pareto(2.2, "1s"), "weibull: {shape: 0.6, scale: 2s}"),
	}, short},
}

func (t trial) scenario() []byte {
	var text strings.Builder
	fmt.Fprintf(&text, "link: {rate: %s, buffer: %s}\nflows:\n", t.rate, t.buffer)
	for i, flow := range t.flows {
		fmt.Fprintf(&text, "  - {name: flow-%d, onoff: {%s}}\n", i+1, flow)
	}
	return []byte(text.String())
}
