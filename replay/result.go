package replay

import (
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/isolation"
	"github.com/fairtail/fairtail/traces"
)

// System is a way of serving the packets.
type System string

// The systems. Every other scheduler is one too, by its name.
const (
	WFQ        System = "wfq"        // the packet link
	GPS        System = "gps"        // the ideal fluid link
	Alone      System = "alone"      // a flow by itself at its share of the link
	Guaranteed System = "guaranteed" // a flow by itself at its guaranteed rate, with the link's buffer
	Slotted    System = "slotted"    // all flows in one queue, in discrete time
)

// Result is all that a run found.
type Result struct {
	Scenario *scenario.Scenario // with every default filled in
	Inputs   []Input
	Dir      string // where the tables are, or ""
	Written  int64  // packets in the capture of [Options.Write]

	Rate traces.Rate // of a rate that varies, its mean while packets arrive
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
	Unmet      []Unmet // the results of theory that do not apply
	Series     []Series
	Region     *Region // nil unless from [Capacity]
	Sizing     *Sizing // nil unless from [Size]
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
	Limit          traces.Size // the most that it may queue, or 0
	Synthetic      bool        // made by a model
	Fluid          bool        // it flows as a rate, and has no packets
	Frames         bool        // its sizes and gaps are those of video frames
	// Passes is how often its trace was played, if more than once. Its excursions are divided by that: a loop adds no evidence.
	Passes float64

	Measured []Measured
	Fits     *Fits // nil unless the flow is tracked
	Bounds   []Bound
	// Isolation is "" where the load is not below 1, or the rate varies. ExposedTo names a flow, if there is one to name.
	Isolation isolation.Status
	ExposedTo *string
}

// Measured is what a flow went through in one system.
type Measured struct {
	System System
	tail.Measurement
	*Comparison // nil unless the system is a scheduler beside GPS without loss
	*Occupancy  // nil unless this is the whole link, with a shared buffer
}

// Comparison is the farthest that a flow has been from GPS.
type Comparison struct {
	Lateness  float64 // seconds; at a rate that varies, the link's service in that time over its mean rate
	Lag, Lead float64 // bytes of service
}

// Occupancy is how much of the time a buffer was full.
type Occupancy struct {
	// Full is the time at its size where all input is fluid, and otherwise without room for the largest packet.
	Full float64
	// NearlyFull is the time within Margin bytes of its size.
	NearlyFull, Margin float64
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
		slices.ContainsFunc(r.BoundChecks(), func(c BoundCheck) bool { return c.Kind == KindGuaranteed && c.Crossed > 0 })
}
