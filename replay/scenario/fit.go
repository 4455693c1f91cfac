package scenario

import (
	"time"

	"github.com/fairtail/fairtail/traces"
)

// Fit holds the settings that only fitting has.
type Fit struct {
	// Loads and Rates are links, beside the scenario's own, at which backlogs are fitted too.
	Loads []float64     `key:"loads,positive,commas"`
	Rates []traces.Rate `key:"rates,positive,commas"`
	// Discrete says that the values of a Pareto fit are whole numbers, and Min
	// is the value from which that law holds. By default the fit chooses Min.
	Discrete bool    `key:"discrete"`
	Min      float64 `key:"min,positive"`
	// Bootstrap is how many samples are drawn from each fitted Pareto law, to test how well it fits.
	Bootstrap int `key:"bootstrap,rounds"`
	// BurstGap is the longest gap inside a burst. The default is three times a flow's median gap.
	BurstGap time.Duration `key:"burst_gap,positive"`
	// Probabilities are the parts of the time for which the backlog is forecast. The default is 1e-2, 1e-4 and 1e-6.
	Probabilities []float64 `key:"probabilities,positive,fraction,commas"`
}
