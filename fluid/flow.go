package fluid

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/traces"
)

// MaxWeightRatio is how far apart the largest and the smallest weight may be.
const MaxWeightRatio = 1e15

// Flow describes one flow of a link.
type Flow struct {
	Weight  float64 // φ, above 0; only ratios matter
	Tracked bool    // whether to measure its tails
}

func checkRate(rate traces.Rate) error {
	if !(rate > 0) || math.IsInf(float64(rate), 0) {
		return fmt.Errorf("the rate is %v B/s; it must be above 0 and finite", float64(rate))
	}
	return nil
}

// normalised returns flows with the largest weight scaled to 1.
func normalised(flows []Flow) ([]Flow, error) {
	smallest, largest := math.Inf(1), 0.0
	for i, f := range flows {
		if !(f.Weight > 0) || math.IsInf(f.Weight, 0) {
			return nil, fmt.Errorf("flow %d has weight %v; it must be above 0 and finite", i, f.Weight)
		}
		smallest, largest = min(smallest, f.Weight), max(largest, f.Weight)
	}
	if largest/smallest > MaxWeightRatio {
		return nil, fmt.Errorf("the weights %g and %g are more than %g apart, too far to stay exact; bring them closer",
			smallest, largest, MaxWeightRatio)
	}
	scaled := make([]Flow, len(flows))
	for i, f := range flows {
		scaled[i] = Flow{Weight: f.Weight / largest, Tracked: f.Tracked}
	}
	return scaled, nil
}
