package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/result"
)

// This file says how much more backlog the guaranteed bounds allow than was measured.

// looseness gives a table if there are several flows, and then words the flow whose bounds are loosest.
// The setting, such as ", at the first weights", says which run that is about if there are several.
func (p *page) looseness(r *replay.Result, setting string) {
	var all []result.Looseness
	for _, f := range shownFlows(r) {
		all = append(all, f.Looseness()...)
	}
	flows := comparedFlows(all)
	example := loosest(flows)
	if example == nil {
		return
	}
	if len(flows) > 1 {
		p.paragraph("", "How many times a flow's 99%% backlog under %s each bound allows%s:", example.system(), setting)
		p.loosenessTable(flows)
	}
	p.paragraph("", "%s", example.sentences())
}

// Looseness words how loose the guaranteed bounds are for some flows, of which the largest come first.
// It gives the range over all, and the loosest of the first few as an example. It returns "" if no flow has a ratio.
func Looseness(all []result.Looseness) string {
	flows := slices.DeleteFunc(comparedFlows(all), func(f flowLooseness) bool { return f.headline() == nil })
	if len(flows) == 0 {
		return ""
	}
	text := loosest(flows[:min(len(flows), fewFlows)]).sentences()
	var ratios []float64
	for _, f := range flows {
		if formula := f.tightest(false); formula != nil {
			ratios = append(ratios, *formula.Ratio)
		}
	}
	if len(ratios) < 2 || Times(slices.Min(ratios)) == Times(slices.Max(ratios)) {
		return text
	}
	return text + fmt.Sprintf(" Over %s, the tightest formula allows from %s to %s times the 99%% backlog.",
		units.Count(len(ratios), "flow"), Times(slices.Min(ratios)), Times(slices.Max(ratios)))
}

// flowLooseness is the looseness of one flow's guaranteed bounds in one system.
type flowLooseness []result.Looseness

// comparedFlows groups the guaranteed bounds by flow, for one system. That is the first of those with the most
// bounds: WFQ if it ran, but GPS in place of a scheduler such as FIFO, of which the theorems say nothing.
func comparedFlows(all []result.Looseness) (flows []flowLooseness) {
	all = slices.DeleteFunc(slices.Clone(all), func(l result.Looseness) bool {
		return l.Kind != replay.KindGuaranteed
	})
	if len(all) == 0 {
		return nil
	}
	bounds := make(map[replay.System]int)
	for _, l := range all {
		bounds[l.System]++
	}
	fewerBounds := func(a, b result.Looseness) int { return cmp.Compare(bounds[a.System], bounds[b.System]) }
	system := slices.MaxFunc(all, fewerBounds).System
	for _, l := range all {
		if l.System != system {
			continue
		}
		if len(flows) == 0 || flows[len(flows)-1][0].Flow != l.Flow {
			flows = append(flows, nil)
		}
		flows[len(flows)-1] = append(flows[len(flows)-1], l)
	}
	return flows
}

func (f flowLooseness) system() string { return systemName(f[0].System) }

// tightest returns the tightest of either the formulas or the bounds from simulated queues, or nil.
func (f flowLooseness) tightest(simulated bool) (best *result.Looseness) {
	for i, l := range f {
		if l.Simulated == simulated && l.Ratio != nil && (best == nil || *l.Ratio < *best.Ratio) {
			best = &f[i]
		}
	}
	return best
}

// named returns a bound by its name, or nil unless it has a ratio.
func (f flowLooseness) named(name string) *result.Looseness {
	at := slices.IndexFunc(f, func(l result.Looseness) bool { return l.Name == name && l.Ratio != nil })
	if at < 0 {
		return nil
	}
	return &f[at]
}

// headline is the bound by which a flow is judged: its tightest formula, or else its tightest other bound, or nil.
func (f flowLooseness) headline() *result.Looseness {
	return cmp.Or(f.tightest(false), f.tightest(true))
}

// loosest returns the flow with the loosest headline, or nil.
func loosest(flows []flowLooseness) (worst flowLooseness) {
	for _, f := range flows {
		if own := f.headline(); own != nil && (worst == nil || *own.Ratio > *worst.headline().Ratio) {
			worst = f
		}
	}
	return worst
}

// sentences sets the tightest formula beside the measurement, and then a bound that needs no fit.
func (f flowLooseness) sentences() string {
	text := fmt.Sprintf("Under %s, the 99%% backlog of %s is %s.", f.system(), f[0].Flow, units.Bytes(f[0].Measured))
	if formula := f.tightest(false); formula != nil {
		text += fmt.Sprintf(" The tightest guaranteed formula (%s) allows %s.", formula.Name, allowance(formula))
	}
	if measured := f.named("split_measured"); measured != nil {
		return text + fmt.Sprintf(" With measured tails in place of fitted curves, the GPS bound allows %s.",
			allowance(measured))
	}
	if queue := f.tightest(true); queue != nil {
		text += fmt.Sprintf(" The tightest bound from a simulated queue (%s) allows %s.", queue.Name, allowance(queue))
	}
	return text
}

// largestWorded is the most bytes that are worth putting into words. Above a thousand TB, the ratio says all.
const largestWorded = 1e15

func allowance(l *result.Looseness) string {
	ratio := Times(*l.Ratio)
	switch {
	case ratio == "1":
		return "about the measured backlog"
	case *l.Allowed >= largestWorded:
		return ratio + " times as much"
	default:
		return fmt.Sprintf("%s, or %s times as much", units.Bytes(*l.Allowed), ratio)
	}
}

// Times writes a ratio of two backlogs, such as 3.7, 281 or 2.5e+20. Each is read between
// levels that are 9% apart, so more digits would mean nothing.
func Times(ratio float64) string {
	switch {
	case ratio < 10:
		return fmt.Sprintf("%.2g", ratio)
	case ratio < 1e5:
		return fmt.Sprintf("%.0f", ratio)
	default:
		return fmt.Sprintf("%.1e", ratio)
	}
}

// loosenessGroups are the columns of the table. The report has the other bounds too.
var loosenessGroups = []struct {
	head   string
	bounds []string
}{
	{head: "formulas", bounds: []string{"general", "split", "isolated"}},
	{head: "simulated", bounds: []string{"split_measured", "guaranteed_rate", "total"}},
}

// loosenessTable has a row for each flow. A name that is too long to stand beside its row gets a line of its own.
func (p *page) loosenessTable(flows []flowLooseness) {
	lines := []string{fmt.Sprintf("%8s", "99%"), fmt.Sprintf("%8s", "backlog")}
	for _, f := range flows {
		lines = append(lines, fmt.Sprintf("%8s", units.Bytes(f[0].Measured)))
	}
	for _, group := range loosenessGroups {
		for i, cells := range loosenessColumns(flows, group.head, group.bounds) {
			lines[i] += cells
		}
	}
	const indent = "  "
	room := max(screenWidth-len(indent)-len(lines[1]), 0)
	width := min(labelWidth, room)
	for _, f := range flows {
		if length := utf8.RuneCountInString(Text(f[0].Flow)); length <= room {
			width = max(width, length)
		}
	}
	p.line("%s%*s%s", indent, width, "", lines[0])
	p.line("%s%*s%s", indent, width, "", lines[1])
	for i, f := range flows {
		name := Text(f[0].Flow)
		if utf8.RuneCountInString(name) > width {
			p.line("%s%s", indent, name)
			name = ""
		}
		p.line("%s%-*s%s", indent, width, name, lines[i+2])
	}
}

// loosenessColumns returns a group's part of the two lines of heads, and of each flow's row.
// It leaves out the bounds that no flow has.
func loosenessColumns(flows []flowLooseness, head string, bounds []string) []string {
	lines := make([]string, 2+len(flows))
	for _, name := range bounds {
		if !slices.ContainsFunc(flows, func(f flowLooseness) bool { return f.named(name) != nil }) {
			continue
		}
		cells := []string{name}
		width := len(name)
		for _, f := range flows {
			cell := noValue
			if l := f.named(name); l != nil {
				cell = Times(*l.Ratio)
			}
			cells = append(cells, cell)
			width = max(width, len(cell))
		}
		for i, cell := range cells {
			lines[i+1] += fmt.Sprintf(" %*s", width, cell)
		}
	}
	if lines[1] == "" {
		return lines
	}
	width := max(len(lines[1])-1, len(head))
	lines[0] = banner(head, width)
	for i := range lines {
		lines[i] = fmt.Sprintf("%*s", width+2, lines[i])
	}
	return lines
}

// banner centres a head between dashes, if the width leaves room for any.
func banner(head string, width int) string {
	dashes := width - len(head) - 2
	if dashes < 2 {
		return fmt.Sprintf("%*s", width, head)
	}
	return strings.Repeat("-", dashes/2) + " " + head + " " + strings.Repeat("-", dashes-dashes/2)
}
