package input

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/qdisc"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/traces"
)

// Link is a scenario's link with its rate settled.
type Link struct {
	// Rate is the link's rate. Of a rate that varies, it is the mean while packets arrive.
	Rate     traces.Rate
	Schedule *traces.Schedule // nil unless the rate varies
	Buffer   fluid.Buffer     // the shared one; its size is 0 if it is unlimited
	// FlowLimits means that some flow has a limit of its own.
	FlowLimits bool
	// Device is what tc's root qdisc sends to. All the rest describes the link of the other systems.
	Device qdisc.Link

	MeanRate    traces.Rate // of all flows together
	TotalWeight float64
	// Load is MeanRate over Rate. It is 0 if the input spans no time.
	Load float64
	// LoadAssumed means that the scenario gave neither a rate nor a load.
	LoadAssumed bool

	loadWarning string
	steps       *rateSteps          // nil unless the rate varies
	shares      map[int]traces.Rate // those that the user has set
	anyRate     bool                // as in [Needs]
}

// Stable reports whether the load is known and below 1.
func (l *Link) Stable() bool { return demand.Stable(l.Load) }

// Lossy reports whether the link has any finite buffer.
func (l *Link) Lossy() bool { return l.Buffer.Size > 0 || l.FlowLimits }

// RoomAlone returns the bytes that a flow could queue without the others: the lesser of the buffer and its own limit.
// Like each of those, it is 0 if it is unlimited.
func (l *Link) RoomAlone(flow *Flow) float64 {
	shared, own := l.Buffer.Size, float64(flow.Limit)
	return cmp.Or(min(shared, own), shared, own)
}

// timeless reports whether all packets arrive at one instant. They then have no mean rate, and make no load.
func (t *Traffic) timeless() bool { return t.HasTraces() && t.first == t.last }

// settleRates finds each flow's mean rate, from those the link's rate or its load, and then the flows' parts of it.
func (in *Input) settleRates() error {
	weights := make([]float64, len(in.Flows))
	for i := range in.Flows {
		flow := &in.Flows[i]
		if !flow.Synthetic && !in.timeless() {
			flow.MeanRate = traces.Rate(float64(flow.Bytes) / in.last.SecondsSince(in.first))
		}
		weights[i] = flow.Weight
		in.Link.MeanRate += flow.MeanRate
		in.Link.TotalWeight += flow.Weight
	}
	in.Link.Buffer = in.buffer()
	in.Link.FlowLimits = slices.ContainsFunc(in.Flows, func(f Flow) bool { return f.Limit > 0 })
	settle := in.settleLinkRate
	if in.TC != nil {
		settle = in.settleRatesWithTC
	}
	if err := settle(); err != nil {
		return err
	}
	in.Link.loadWarning = in.loadWarning()

	shares, err := in.shares()
	if err != nil && in.IsExcerpt() { // The mean rates of a busy stretch outgrow shares that suit the whole trace.
		in.Warnings = append(slices.Clip(in.Warnings),
			"the shares do not fit the mean rates of this excerpt, so the link is shared by those rates instead")
		in.dropShares()
		shares, err = in.shares()
	}
	if err != nil {
		return err
	}
	guaranteed := bounds.Shares(float64(in.Link.Rate), weights) // g = c·φ/Σφ
	for i := range in.Flows {
		in.Flows[i].Share = traces.Rate(shares[i])
		in.Flows[i].GuaranteedRate = traces.Rate(guaranteed[i])
	}
	return nil
}

func (in *Input) buffer() fluid.Buffer {
	spec := &in.Scenario.Link
	if spec.Buffer == 0 {
		return fluid.Buffer{}
	}
	margin := cmp.Or(float64(spec.Margin), float64(in.LargestPacket), FluidMargin(spec.Buffer))
	return fluid.Buffer{Size: float64(spec.Buffer), Drop: spec.Drop, Margin: margin}
}

// FluidMargin returns within how many bytes of its size a buffer of nothing but fluid overflows, by default.
func FluidMargin(buffer traces.Size) float64 { return float64(buffer) / 20 }

func (in *Input) settleLinkRate() (err error) {
	link := &in.Link
	link.Rate = in.Scenario.Link.Rate
	if link.steps != nil {
		link.Schedule, err = traces.NewSchedule(in.Start, link.steps.list, link.steps.period)
		if err != nil {
			return in.Scenario.Fault("link.schedule", err)
		}
		link.Rate = in.meanOfSchedule()
	}
	if link.Rate == 0 && link.anyRate && in.timeless() {
		link.Rate = traces.Rate(max(in.LargestPacket, 1))
	}
	if link.Rate > 0 {
		in.setRate(link.Rate)
		return nil
	}
	if in.timeless() || link.MeanRate == 0 {
		return fmt.Errorf(
			"the input%s spans no time or has no bytes, so no load gives a link rate; give --rate", in.inFile())
	}
	link.Load = in.Scenario.Link.Load
	link.Rate = link.MeanRate / traces.Rate(link.Load)
	return nil
}

// setRate sets the link's rate, and the load that follows from it.
func (in *Input) setRate(rate traces.Rate) {
	in.Link.Rate = rate
	if !in.timeless() {
		in.Link.Load = float64(in.Link.MeanRate / rate)
	}
}

// meanOfSchedule returns the link's mean rate while packets arrive. If it serves nothing then, it returns its highest.
func (in *Input) meanOfSchedule() traces.Rate {
	start, length := in.Span()
	served := in.Link.Schedule.Between(traces.Instant{Base: start}, traces.Instant{Base: start + length})
	if served > 0 {
		return traces.Rate(served / length.SecondsSince(0))
	}
	var highest traces.Rate
	for _, step := range in.Link.steps.list {
		highest = max(highest, step.Rate)
	}
	return highest
}

func (in *Input) loadWarning() string {
	const leftOut = "fits of backlogs and bounds that assume a stable queue are left out"
	if in.timeless() {
		return "all packets arrive at one instant, so the input has no load; " + leftOut
	}
	if !demand.Overloads(in.Link.Load) {
		return ""
	}
	warning := fmt.Sprintf("the load is %.3g: %s; %s", in.Link.Load, in.overload(), leftOut)
	// A load from 10 to 100 is more likely a percentage that lacks its sign.
	if load := in.Scenario.Link.Load; load >= 10 && load <= 100 {
		warning += fmt.Sprintf("; for %g%% of the link, write %[1]g%% or %g", load, load/100)
	}
	const absurdLoad = 100
	if trace := in.Scenario.Link.RateTrace; trace != nil && trace.Unit != "" && in.Link.Load >= absurdLoad {
		warning += "; check --rate-unit"
	}
	return warning
}

// overload says what a load of 1 or more means. A trace's load counts only the time until its last arrival, so that
// of any single busy period is at least 1, however soon its queue drains.
func (in *Input) overload() string {
	subject := "trace"
	if in.IsExcerpt() {
		subject = "excerpt"
	}
	lasts := in.Repeats() || slices.ContainsFunc(in.Flows, func(f Flow) bool { return f.Synthetic })
	excess := fmt.Sprintf("the %s brings more than the link can send in its %s",
		subject, units.Seconds(in.last.SecondsSince(in.first)))
	switch {
	case in.TC != nil:
		return in.overloadBesideTC(lasts, excess)
	case lasts && in.Link.Buffer.Size > 0:
		return "the link cannot keep up, so the excess is lost"
	case lasts:
		return "the link cannot keep up, so queues grow for as long as the input lasts"
	}
	outcome := "is sent after its last arrival"
	if in.Link.Lossy() {
		outcome = "is lost, or sent after its last arrival"
	}
	return excess + ", so the rest " + outcome
}

// shares returns each flow's share γ. A flow has the one that the user has set.
// What that leaves of the link is divided among the others by their mean rates: γ = left·λ/Σλ.
func (in *Input) shares() ([]float64, error) {
	set := in.Link.shares
	left, needed := in.Link.Rate, in.Link.MeanRate
	demands := make([]float64, len(in.Flows))
	for i := range in.Flows {
		flow := &in.Flows[i]
		share, isSet := set[i]
		switch {
		case isSet && share <= flow.MeanRate:
			return nil, in.Scenario.Fault(flowKey(in.Entry(i))+".share", fmt.Errorf(
				"the share of %s is not above its mean rate of %s; raise it", flow.Name, units.Rate(flow.MeanRate)))
		case isSet:
			left -= share
			needed -= flow.MeanRate
		case in.timeless():
			demands[i] = float64(flow.Bytes)
		default:
			demands[i] = float64(flow.MeanRate)
		}
	}
	overdrawn := left < -1e-12*in.Link.Rate
	starvesOthers := len(set) < len(in.Flows) && left <= needed
	if len(set) > 0 && (overdrawn || starvesOthers) {
		return nil, in.Scenario.Fault("shares", fmt.Errorf(
			"the shares leave %s of the link's %s, and the other flows need more than %s; lower them",
			units.Rate(left), units.Rate(in.Link.Rate), units.Rate(max(needed, 0))))
	}
	shares := bounds.Shares(float64(left), demands)
	for flow, share := range set {
		shares[flow] = float64(share)
	}
	return shares, nil
}

// LowestLevel returns the first level above 0 of the tails that are measured.
func (t *Traffic) LowestLevel() float64 {
	if t.Fluid {
		return t.LowestFluidLevel()
	}
	return tail.LowestLevel
}

// LowestFluidLevel returns the first level above 0 of the tails, if the models are taken as fluid. Fluid has no
// packets to set a scale, so the usual level is halved until it is at most an eighth of every flow's typical burst.
func (t *Traffic) LowestFluidLevel() float64 {
	const least = 1e-9
	lowest := float64(tail.LowestLevel)
	for i := range t.Scenario.Flows {
		typical, ok := model.TypicalBurst(&t.Scenario.Flows[i])
		if !ok {
			typical = float64(t.Scenario.Link.Buffer)
		}
		for typical > 0 && lowest > typical/8 && lowest > least {
			lowest /= 2
		}
	}
	return lowest
}
