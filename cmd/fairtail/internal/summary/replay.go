package summary

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/traces"
)

const (
	// All flows are shown up to this many, and otherwise the few largest.
	mostFlows = 6
	fewFlows  = 4
	fewInputs = 3
	fewUnmet  = 2
)

// Replay describes a run.
func Replay(r *replay.Result) string {
	var p page
	p.inputs(r)
	p.link(r)
	p.line("")
	p.flows(r)
	p.line("")
	p.key(r)
	p.buffer(r)
	p.isolation(r)
	p.guarantees(r.Guarantees)
	p.bounds(r.BoundChecks())
	p.theory(r)
	p.unmet(r.Unmet, fewUnmet)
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
	if r.Link.Packets == 0 {
		text = strings.Replace(text, "0 packets", "fluid", 1)
	}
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
	link := r.Scenario.Link
	text := units.Rate(r.Rate)
	if link.Varies() {
		text += " on average"
	}
	if r.Load > 0 {
		text += ", load " + units.Number(r.Load)
		if drawn := float64(measuredRate(r, &r.Link) / r.Rate); math.Abs(drawn/r.Load-1) > 0.005 && r.Span > 0 {
			text += fmt.Sprintf(" (nominal; %s as drawn)", units.Number(drawn))
		}
	}
	if r.LoadAssumed {
		text += " (the default; set it with --rate or --load)"
	}
	if link.Buffer > 0 {
		text += ", shared buffer " + units.Bytes(float64(link.Buffer))
		if link.Drop == fluid.DropTail {
			text += " (drops arrivals)"
		} else {
			text += " (drops from the longest queue)"
		}
	}
	if limited := countFlows(r, func(f *replay.Flow) bool { return f.Limit > 0 }); limited > 0 {
		text += ", a limit on " + units.Count(limited, "flow")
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
	numbers := r.Largest(mostFlows + 1)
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
	if page := filepath.Join(dir, results.ReportFile); dir != "" {
		if _, err := os.Stat(page); err == nil {
			p.line("%-*s%s", labelWidth, "Report", page)
		}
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
