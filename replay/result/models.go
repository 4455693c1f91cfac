package result

import (
	"time"

	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Source is an on/off source that stands for a flow.
type Source struct {
	scenario.OnOff
	Threshold float64 // the longest gap inside a burst, in seconds
}

// Models returns a scenario of the on/off sources that were fitted to the flows, lasting a day.
// It is nil if there are none.
func (r *Result) Models() *scenario.Scenario {
	models := scenario.New()
	models.Link.Rate = demand.WholeBits(float64(r.Rate))
	models.Duration = 24 * time.Hour
	for i := range r.Flows {
		flow := &r.Flows[i]
		if flow.Fits == nil || flow.Fits.Source == nil || flow.Fits.Source.Err != nil {
			continue
		}
		models.Flows = append(models.Flows, scenario.Flow{
			Name:   flow.Name,
			Weight: new(flow.Weight),
			OnOff:  &flow.Fits.Source.Fit.OnOff,
		})
	}
	if len(models.Flows) == 0 {
		return nil
	}
	return models
}
