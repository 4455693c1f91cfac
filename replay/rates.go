package replay

import (
	"fmt"
	"strings"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/traces"
)

// settleRates finds each flow's mean rate, from them the link's rate or its load, and then the flows' parts of it.
func (p *plan) settleRates() error {
	r := &p.result
	timeless := len(p.files) > 0 && p.first == p.last
	demands, weights := make([]float64, len(r.Flows)), make([]float64, len(r.Flows))
	for i := range r.Flows {
		f := &r.Flows[i]
		if !f.Synthetic && !timeless {
			f.MeanRate = traces.Rate(float64(f.Bytes) / p.last.SecondsSince(p.first))
		}
		if demands[i], weights[i] = float64(f.MeanRate), f.Weight; timeless {
			demands[i] = float64(f.Bytes)
		}
		r.Link.MeanRate += f.MeanRate
		r.Link.Weight += f.Weight
	}
	if err := p.settleLink(timeless); err != nil {
		return err
	}
	shares, err := p.divide(demands)
	if err != nil {
		return err
	}
	guaranteed := bounds.Shares(float64(r.Rate), weights)
	for i := range r.Flows {
		r.Flows[i].Share, r.Flows[i].GuaranteedRate = traces.Rate(shares[i]), traces.Rate(guaranteed[i])
	}
	r.Link.Name, r.Link.Share, r.Link.GuaranteedRate = ingest.WholeLink, r.Rate, r.Rate
	return nil
}

func (p *plan) settleLink(timeless bool) (err error) {
	r, link := &p.result, p.scenario.Link
	if p.schedule = nil; p.steps != nil {
		if link.Rate, err = p.startSchedule(); err != nil {
			return p.scenario.Fault("link.schedule", err)
		}
	}
	if timeless && p.findsRate && link.Rate == 0 {
		link.Rate = traces.Rate(max(p.largest, 1))
	}
	switch {
	case link.Rate > 0 && timeless:
		r.Rate = link.Rate
		p.warn("all packets arrive at one instant, so the input has no load; fits of backlogs and bounds that assume a stable queue are left out")
	case link.Rate > 0:
		r.Rate, r.Load = link.Rate, float64(r.Link.MeanRate/link.Rate)
	case timeless || r.Link.MeanRate == 0:
		return fmt.Errorf("the input%s spans no time or has no bytes, so no load gives a link rate; give --rate", p.inFiles())
	default:
		r.Rate, r.Load = r.Link.MeanRate/traces.Rate(link.Load), link.Load
	}
	if outcome := "queues grow for as long as the input lasts"; r.Load >= fullLoad {
		if link.Buffer > 0 {
			outcome = "the excess is lost"
		}
		p.warn("the load is %.3g: the link cannot keep up, so %s; fits of backlogs and bounds that assume a stable queue are left out", r.Load, outcome)
	}
	return nil
}

func isLoadWarning(warning string) bool { return strings.HasPrefix(warning, "the load is") }

// startSchedule returns the schedule's mean rate while packets arrive, or if there is no such time, its highest.
func (p *plan) startSchedule() (mean traces.Rate, err error) {
	if p.schedule, err = traces.NewSchedule(p.start, p.steps, traces.Time(p.scenario.Link.Repeat)); err != nil {
		return 0, err
	}
	start, length := p.span()
	if bytes := p.schedule.Between(traces.Instant{Base: start}, traces.Instant{Base: start + length}); bytes > 0 {
		return traces.Rate(bytes / length.SecondsSince(0)), nil
	}
	for _, step := range p.steps {
		mean = max(mean, step.Rate)
	}
	return mean, nil
}

// divide gives the flows the shares that the user has set, and divides the rest of the link among the others by their demands.
func (p *plan) divide(demands []float64) ([]float64, error) {
	r := &p.result
	left, needed := r.Rate, r.Link.MeanRate
	for i := range r.Flows {
		if share, set := p.shares[int32(i)]; set && share <= r.Flows[i].MeanRate {
			return nil, p.scenario.Fault(flowKey(int(p.entries[i]))+".share", fmt.Errorf(
				"the share of %s is not above its mean rate of %s; raise it", r.Flows[i].Name, units.Rate(r.Flows[i].MeanRate)))
		} else if set {
			left, needed, demands[i] = left-share, needed-r.Flows[i].MeanRate, 0
		}
	}
	if len(p.shares) > 0 && (left < -1e-12*r.Rate || len(p.shares) < len(r.Flows) && left <= needed) {
		return nil, p.scenario.Fault("shares", fmt.Errorf("the shares leave %s of the link's %s, and the other flows need more than %s; lower them",
			units.Rate(left), units.Rate(r.Rate), units.Rate(max(needed, 0))))
	}
	shares := bounds.Shares(float64(left), demands)
	for flow, share := range p.shares {
		shares[flow] = float64(share)
	}
	return shares, nil
}

// readSteps returns the steps of a rate that varies, or nil.
func readSteps(s *scenario.Scenario) (steps []traces.RateStep, err error) {
	for _, step := range s.Link.Schedule {
		steps = append(steps, traces.RateStep{At: traces.Time(step.At), Rate: *step.Rate})
	}
	spec := s.Link.RateTrace
	if spec == nil {
		return steps, nil
	}
	content, err := openTrace(spec.Path, nil)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	unit, _ := spec.Factor()
	if steps, err = ingest.ReadRates(spec.Path, content, unit); err != nil {
		return nil, err
	}
	_, err = traces.NewSchedule(0, steps, traces.Time(s.Link.Repeat))
	if err != nil {
		return nil, &ingest.Error{File: spec.Path, Err: err}
	}
	return steps, nil
}

// fullLoad is a load of 1, less what adding up the flows' rates may lose.
const fullLoad = 1 - 1e-12

// Stable reports whether the load is known and below 1.
func (r *Result) Stable() bool { return r.Load > 0 && r.Load < fullLoad }
