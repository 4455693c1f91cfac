package input

import (
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// Flow is what is known of a flow before it is played. Its fields mean what those of [result.Flow] do.
// The share, the guaranteed rate and a trace's mean rate are set only in an [Input].
type Flow struct {
	Name         string
	traces.Count // 0 for a model
	Weight       float64
	Limit        traces.Size
	Passes       float64

	MeanRate, Share, GuaranteedRate traces.Rate

	entry                    int32 // its place among the scenario's flows
	Synthetic, Fluid, Frames bool
	Tracked                  bool
	// WeightGiven means that the user gave it a weight, so that its weight is not just the default.
	WeightGiven bool
}

// FlowRate is a flow, by its number, and a rate at which it is served.
type FlowRate struct {
	Flow int
	Rate traces.Rate
}

func (f *Flow) described() result.Flow {
	return result.Flow{
		Name:           f.Name,
		Weight:         f.Weight,
		Count:          f.Count,
		MeanRate:       f.MeanRate,
		Share:          f.Share,
		GuaranteedRate: f.GuaranteedRate,
		Limit:          f.Limit,
		Synthetic:      f.Synthetic,
		Fluid:          f.Fluid,
		Frames:         f.Frames,
		Passes:         f.Passes,
	}
}
