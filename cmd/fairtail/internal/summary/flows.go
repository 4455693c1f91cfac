package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/isolation"
)

func lossy(r *replay.Result) bool {
	return r.Scenario.Link.Buffer > 0 || slices.ContainsFunc(r.Flows, func(f replay.Flow) bool { return f.Limit > 0 })
}

// compared reports whether several schedulers stand beside one GPS.
func compared(r *replay.Result) bool {
	return len(r.Scenario.Link.Schedulers) > 1 && r.Link.Measured[0].Comparison != nil
}

func (p *page) cells(name string, cells ...string) {
	line := fmt.Sprintf("  %-6s", name)
	for _, cell := range cells {
		line += fmt.Sprintf(" %8s", cell)
	}
	p.line("%s", line)
}

func (p *page) flowHeading(r *replay.Result) {
	above, heads := "", []string{"mean", "99%", "max", "mean", "99%", "max"}
	if lossy(r) {
		heads = append(heads, "lost")
	} else if compared(r) {
		above, heads = "-- beside GPS --", append(heads, "lead", "lag")
	} else {
		heads = append(heads, "ν")
	}
	p.line("%10s%s  %s  %s", "", "-------- backlog --------", "--------- delay ---------", above)
	p.cells("", heads...)
}

func (p *page) flows(r *replay.Result) {
	p.flowHeading(r)
	flows := shown(r)
	for _, f := range flows {
		p.flow(r, f)
	}
	if rest := len(r.Flows) - len(flows); rest > 0 {
		p.line("… and %s in flows.parquet", units.Count(rest, "more flow"))
	}
	if _, slotted := r.Link.In(replay.Slotted); len(r.Flows) > 1 || slotted {
		p.flow(r, &r.Link)
	}
}

func (p *page) flow(r *replay.Result, f *replay.Flow) {
	text := units.Bytes(float64(f.Bytes))
	if r.Span > 0 {
		text = units.Rate(measuredRate(r, f))
	}
	if f.Name != ingest.WholeLink {
		text += ", weight " + units.Number(f.Weight)
	}
	if f.Fits != nil {
		text += ", " + tailIndex(f.Fits.Backlogs[0], false)
	}
	if f.Isolation == isolation.Uncertain && len(r.Flows) > mostFlows {
		text += "; isolation uncertain"
	} else if f.Isolation != "" && len(r.Flows) > 1 {
		text += "; " + status(f)
	}
	p.wrap(flowName(f)+": ", 4, text)
	for _, m := range f.Measured {
		if m.System != replay.Alone && m.System != replay.Guaranteed && (m.Packets > 0 || m.Bytes > 0) {
			p.cells(systemName(m.System), measuredCells(r, f, m)...)
		}
	}
}

func measuredCells(r *replay.Result, f *replay.Flow, m replay.Measured) []string {
	cells := []string{units.Bytes(m.Backlog.Mean), percentile(m.Backlog, units.Bytes), units.Bytes(m.Backlog.Max), "-", "-", "-"}
	if m.Delivered > 0 {
		cells = append(cells[:3], units.Seconds(m.Delay.Mean), percentile(m.Delay, units.Seconds), units.Seconds(m.Delay.Max))
	}
	if lossy(r) {
		return append(cells, units.Percent(m.LostBytes/float64(max(m.Bytes, 1))))
	} else if compared(r) && m.Comparison != nil {
		return append(cells, wholeBytes(m.Lead), wholeBytes(m.Lag))
	} else if !compared(r) && f.Fits != nil {
		if found, ok := f.Fits.OnLink[m.System]; ok && found.Err == nil {
			return append(cells, nuOf(found.Fit))
		}
	}
	return cells
}

func nuOf(f fit.WBFit) string {
	text := decimals(3)(f.Curve.Nu)
	if f.TooHeavy() {
		text = "≤" + units.Number(f.Curve.Nu)
	} else if f.TooLight() {
		text = "≥1"
	}
	if f.Weak {
		text += "*"
	}
	return text
}

// wholeBytes hides what is only rounding.
func wholeBytes(bytes float64) string {
	if bytes < 1e-3 {
		bytes = 0
	}
	return units.Bytes(bytes)
}

func status(f *replay.Flow) string {
	switch {
	case f.Isolation == isolation.Uncertain && f.ExposedTo != nil:
		return "exposure to " + *f.ExposedTo + " uncertain"
	case f.Isolation == isolation.Uncertain:
		return "isolation uncertain"
	case f.ExposedTo != nil:
		return "exposed to " + *f.ExposedTo
	}
	return string(f.Isolation)
}

func systemName(system replay.System) string {
	switch system {
	case "virtualclock":
		return "VCLOCK"
	case "priority":
		return "PRIO"
	case replay.Slotted:
		return "SLOTS"
	default:
		return strings.ToUpper(string(system))
	}
}

func flowName(f *replay.Flow) string {
	if f.Name == ingest.WholeLink {
		return "all flows"
	}
	return f.Name
}

func percentile(d tail.Distribution, format func(float64) string) string {
	if value, ok := d.Quantile(0.99); ok {
		return format(value)
	}
	return "-"
}

func (p *page) key(r *replay.Result) {
	text := "GPS is the ideal fluid link. 99% is read between levels 9% apart. "
	if compared(r) {
		text += "Lead and lag are the most service that a flow was ahead of GPS, and behind. "
	}
	text += "A smaller ν is a heavier tail; beside a flow's name it is that of the flow alone. ≥1 is exponential or lighter, ≤0.05 heavier than Weibull, and * a weak fit. H = 1 − ν/2 is its Hurst parameter."
	if len(r.Flows) > 1 && r.Flows[0].Isolation != "" {
		text += " Under GPS, an isolated flow keeps its ν; an exposed one inherits a heavier one."
	}
	p.paragraph("Key", "%s", text)
}

func (p *page) buffer(r *replay.Result) {
	var parts []string
	for _, m := range r.Link.Measured {
		if m.Occupancy != nil {
			parts = append(parts, fmt.Sprintf("%s of the time under %s", units.Percent(m.Full), systemName(m.System)))
		}
	}
	if len(parts) == 0 {
		return
	}
	full := "Full"
	if r.Link.Packets > 0 {
		full = "Without room for " + units.Bytes(r.Link.Measured[0].Margin)
	}
	p.paragraph("Buffer", "%s for %s.", full, strings.Join(parts, ", "))
}

// isolation counts the flows by status, where not all are shown.
func (p *page) isolation(r *replay.Result) {
	if len(r.Flows) <= mostFlows || r.Flows[0].Isolation == "" {
		return
	}
	var parts []string
	for _, s := range []isolation.Status{isolation.FlowIsolated, isolation.LRDIsolated, isolation.Exposed, isolation.Uncertain} {
		if n := countFlows(r, func(f *replay.Flow) bool { return f.Isolation == s }); n > 0 {
			parts = append(parts, fmt.Sprintf("%s %s", units.Digits(n), s))
		}
	}
	p.paragraph("Flows", "%s; see isolation.parquet.", strings.Join(parts, ", "))
}
