package replay

import (
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// System is a way of serving the packets.
type System string

// The systems.
const (
	WFQ        System = "wfq"        // the packet link
	GPS        System = "gps"        // the ideal fluid link
	Alone      System = "alone"      // a flow by itself at its share of the link
	Guaranteed System = "guaranteed" // a flow by itself at its guaranteed rate
)

// Result is all that a run found.
type Result struct {
	Scenario *scenario.Scenario // with every default filled in
	Inputs   []Input
	Dir      string // where the tables are, or ""
	Written  int64  // packets in the capture of [Options.Write]

	Rate traces.Rate
	// Load is the flows' mean rates over Rate, with a model at its nominal rate. It is 0 if the input spans no time.
	Load float64
	// LoadAssumed means that the scenario gave neither a rate nor a load.
	LoadAssumed bool
	// Span is the seconds from the first arrival to the last. Window, over which
	// every backlog is measured, goes on until the link is empty.
	Span, Window  float64
	LargestPacket int32

	Flows []Flow
	Link  Flow // all flows together

	Guarantees []Guarantee
	Warnings   []string
}

// Input describes a trace file.
type Input struct {
	Path        string
	Then        []string // further files on the same clock
	SHA256      string   // of all their bytes
	Format      ingest.Format
	Assumptions []string // what was taken from the file's layout
}

// Flow is one flow's part of a result.
type Flow struct {
	Name   string
	Weight float64
	traces.Count
	MeanRate       traces.Rate // λ: of a trace over the run's span, of a model nominal
	Share          traces.Rate // γ: the link's rate divided by mean rates
	GuaranteedRate traces.Rate // g: the link's rate divided by weights
	Synthetic      bool        // made by a model
	Frames         bool        // its sizes and gaps are those of video frames
	// Passes is how often its trace was played, if more than once. Its excursions are divided by that: a loop adds no evidence.
	Passes float64

	Measured []Measured
	Fits     *Fits // nil unless the flow is tracked
	Bounds   []Bound
}

// Measured is what a flow went through in one system.
type Measured struct {
	System System
	tail.Measurement
}

// In returns the flow's measurements in a system, if it was measured there.
func (f *Flow) In(system System) (tail.Measurement, bool) {
	if at := slices.IndexFunc(f.Measured, func(m Measured) bool { return m.System == system }); at >= 0 {
		return f.Measured[at].Measurement, true
	}
	return tail.Measurement{}, false
}

// flow returns a flow by its number, and the whole link for the number after the last.
func (r *Result) flow(number int) *Flow {
	if number == len(r.Flows) {
		return &r.Link
	}
	return &r.Flows[number]
}

// Violated reports whether anything failed that must hold on every replay. That would be a fault in fairtail.
func (r *Result) Violated() bool {
	return slices.ContainsFunc(r.Guarantees, func(g Guarantee) bool { return !g.Held }) ||
		slices.ContainsFunc(r.BoundChecks(), func(c BoundCheck) bool { return c.Kind == KindGuaranteed && c.Exceeded > 0 })
}
