package replay

import (
	"fmt"

	"github.com/fairtail/fairtail/ingest"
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
	switch link := p.scenario.Link; {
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
	if r.Load >= overload {
		p.warn("the load is %.3g: the link cannot keep up, so queues grow for as long as the input lasts; "+
			"fits of backlogs and bounds that assume a stable queue are left out", r.Load)
	}
	shares, guaranteed := bounds.Shares(float64(r.Rate), demands), bounds.Shares(float64(r.Rate), weights)
	for i := range r.Flows {
		r.Flows[i].Share, r.Flows[i].GuaranteedRate = traces.Rate(shares[i]), traces.Rate(guaranteed[i])
	}
	r.Link.Name, r.Link.Share, r.Link.GuaranteedRate = ingest.WholeLink, r.Rate, r.Rate
	return nil
}

// overload is a load of 1, less what adding up the flows' rates may lose.
const overload = 1 - 1e-12

// Stable reports whether the load is known and below 1.
func (r *Result) Stable() bool { return r.Load > 0 && r.Load < overload }
