package result

import (
	"slices"
	"time"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Source is an on/off source that stands for a flow.
type Source struct {
	scenario.OnOff
	Threshold float64 // the longest gap inside a burst, in seconds
}

// Model stands in for a flow, and says how well it does.
//
// The model of the whole link is all the flows' models together. Its Flow is one more model, for the flows that have
// none of their own, and is nil if there are no such flows.
type Model struct {
	Flow *scenario.Flow
	// Pooled is how many flows the whole link's Flow stands in for.
	Pooled int
	// Duration is the length of the trace, and so that of the replays behind the checks.
	Duration time.Duration
	// Seeds is the number of those replays. Their seeds count from 1.
	Seeds  int
	Checks []ModelCheck // by rising load
}

// FaithfulWithin is by what factor a faithful model's 99% backlog may differ from the trace's.
const FaithfulWithin = 2

// Faithful reports whether the model is faithful at every load at which it was checked.
func (m Model) Faithful() bool {
	return !slices.ContainsFunc(m.Checks, func(c ModelCheck) bool { return !c.Faithful() })
}

// ModelCheck sets a model's 99% backlog beside the trace's. Each is served alone, at its mean rate over Load.
type ModelCheck struct {
	Load  float64
	Trace float64
	// Model is the median over the seeds, and Low and High are the least and the most.
	Model, Low, High float64
}

// Faithful reports whether the two backlogs are within [FaithfulWithin] times of each other.
func (c ModelCheck) Faithful() bool {
	return c.Model <= FaithfulWithin*c.Trace && c.Trace <= FaithfulWithin*c.Model
}

// Models returns a scenario of the models that stand in for the flows, or nil if there are none.
// It has the link's rate and load, and lasts as long as the input did.
func (r *Result) Models() *scenario.Scenario {
	models := scenario.New()
	models.Link.Rate = units.RoundedRate(r.Rate)
	for flow := range r.All() {
		if flow.Fits == nil || flow.Fits.Model == nil || flow.Fits.Model.Fit.Flow == nil {
			continue
		}
		model := flow.Fits.Model.Fit
		models.Duration = model.Duration
		models.Flows = append(models.Flows, *model.Flow)
	}
	if len(models.Flows) == 0 {
		return nil
	}
	return models.Clone()
}
