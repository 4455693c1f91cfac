package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

const (
	// All flows are shown up to this many, and otherwise the few largest.
	mostFlows = 6
	fewFlows  = 4
	fewInputs = 3
)

// Replay describes a run.
func Replay(r *replay.Result) string {
	var p page
	p.inputs(r)
	p.link(r)
	p.line("")
	p.flows(r)
	p.line("")
	p.key()
	p.guarantees(r.Guarantees)
	p.bounds(r.BoundChecks())
	p.sampling(r)
	p.files(r.Dir)
	return p.String()
}

func describe(in replay.Input) string {
	text := in.Format.Name
	if in.Format.Compression != "" {
		text += ", " + in.Format.Compression
	}
	if len(in.Assumptions) > 0 {
		text += "; assumed: " + strings.Join(in.Assumptions, ", ")
	}
	if len(in.Then) > 0 {
		return fmt.Sprintf("%s and %s (%s)", in.Path, units.Count(len(in.Then), "more file"), text)
	}
	return fmt.Sprintf("%s (%s)", in.Path, text)
}

func (p *page) inputs(r *replay.Result) {
	label := "Input"
	for i, in := range r.Inputs {
		if i < fewInputs || len(in.Assumptions) > 0 {
			p.paragraph(label, "%s", describe(in))
			label = ""
		}
	}
	text := fmt.Sprintf("%s, %s in %s, %s", units.Count(r.Link.Packets, "packet"), units.Bytes(float64(r.Link.Bytes)),
		units.Seconds(r.Span), units.Count(len(r.Flows), "flow"))
	if len(r.Inputs) > fewInputs {
		text += " from " + units.Count(len(r.Inputs), "file")
	}
	if synthetic := countFlows(r, func(f *replay.Flow) bool { return f.Synthetic }); synthetic > 0 {
		text += fmt.Sprintf(" (%d synthetic, seed %d)", synthetic, r.Scenario.Seed)
	}
	p.paragraph(label, "%s", text)
}

func countFlows(r *replay.Result, wanted func(*replay.Flow) bool) (n int) {
	for i := range r.Flows {
		if wanted(&r.Flows[i]) {
			n++
		}
	}
	return n
}

func (p *page) link(r *replay.Result) {
	text := units.Rate(r.Rate)
	if r.Load > 0 {
		text += ", load " + units.Number(r.Load)
		if drawn := float64(measuredRate(r, &r.Link) / r.Rate); math.Abs(drawn/r.Load-1) > 0.005 && r.Span > 0 {
			text += fmt.Sprintf(" (nominal; %s as drawn)", units.Number(drawn))
		}
	}
	if r.LoadAssumed {
		text += " (the default; set it with --rate or --load)"
	}
	p.paragraph("Link", "%s", text)
}

func measuredRate(r *replay.Result, f *replay.Flow) traces.Rate {
	if r.Span == 0 {
		return 0
	}
	return traces.Rate(float64(f.Bytes) / r.Span)
}

// shown returns the flows that fit on the screen.
func shown(r *replay.Result) (flows []*replay.Flow) {
	numbers := r.Largest()
	if len(numbers) > mostFlows {
		numbers = numbers[:fewFlows]
	} else {
		slices.Sort(numbers)
	}
	for _, i := range numbers {
		flows = append(flows, &r.Flows[i])
	}
	return flows
}

const columns = "  %-6s%10s%10s%10s  %11s%10s%10s"

func (p *page) flowHeading() {
	p.line("%10s%s%5s%s", "", "--------- backlog ----------", "", "---------- delay -----------")
	p.line(columns, "", "mean", "99%", "max", "mean", "99%", "max")
}

func (p *page) flows(r *replay.Result) {
	p.flowHeading()
	flows := shown(r)
	for _, f := range flows {
		p.flow(r, f)
	}
	if rest := len(r.Flows) - len(flows); rest > 0 {
		p.line("… and %s in flows.parquet", units.Count(rest, "more flow"))
	}
	if len(r.Flows) > 1 {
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
	p.wrap(flowName(f)+": ", 4, text)
	for _, m := range f.Measured {
		if m.System == replay.Alone || m.System == replay.Guaranteed || m.Packets == 0 {
			continue
		}
		p.line(columns, strings.ToUpper(string(m.System)),
			units.Bytes(m.Backlog.Mean), percentile(m.Backlog, units.Bytes), units.Bytes(m.Backlog.Max),
			units.Seconds(m.Delay.Mean), percentile(m.Delay, units.Seconds), units.Seconds(m.Delay.Max))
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

func (p *page) key() {
	p.paragraph("Key", "WFQ is the packet link, GPS the ideal fluid one. 99%% is read between levels 9%% apart. "+
		"A smaller ν is a heavier tail of the flow's own queue; ≥1, the fit's limit, is exponential or lighter. H = 1 − ν/2 is its Hurst parameter.")
}

func (p *page) sampling(r *replay.Result) {
	sampled := func(f *replay.Flow) bool {
		return f.Fits != nil && slices.ContainsFunc(f.Fits.Values, func(v replay.ValueFits) bool { return v.Seen > int64(v.Sampled) })
	}
	if countFlows(r, sampled) > 0 {
		p.paragraph("Fits", "Sizes and gaps are fitted on a seeded sample of %s a flow; fairtail fit uses them all.",
			units.Count(replay.SampleLimit, "value"))
	}
}

func (p *page) files(dir string) {
	if dir != "" {
		p.line("%-*s%s", labelWidth, "Files", dir)
	}
}

// Written describes the capture that a run wrote, if it wrote one.
func Written(r *replay.Result, path string) string {
	var p page
	if path != "" {
		p.line("%-*s%s, with %s", labelWidth, "Capture", path, units.Count(r.Written, "packet"))
	}
	return p.String()
}
