package overflow

import (
	"slices"

	"github.com/fairtail/fairtail/theory"
)

func checkAlone(s theory.Source, rate float64) error {
	switch {
	case s.Peak <= rate:
		return theory.Unmet("the peak rate is not above the service rate, so no queue builds up")
	case s.Mean() >= rate:
		return theory.Unmet("the mean rate is not below the service rate")
	case !theory.Subexponential(s.Active):
		return theory.Unmet("the active periods are not heavy-tailed (Pareto, lognormal, or Weibull of shape below 1)")
	}
	return nil
}

// Alone returns the asymptotes of the time that one source's buffer is full, and of its rate of loss.
func Alone(s theory.Source, rate, buffer float64) (full, loss float64, err error) {
	if err := checkAlone(s, rate); err != nil {
		return 0, 0, err
	}
	full = s.Activity() * s.Active.Residual(buffer/(s.Peak-rate))
	return full, (s.Peak - rate) * full, nil
}

// Unlimited returns the asymptote of one source's backlog tail in an unlimited buffer.
func Unlimited(s theory.Source, rate float64) (theory.Tail, error) {
	if err := checkAlone(s, rate); err != nil {
		return nil, err
	}
	return func(x float64) float64 {
		return (1 - s.Activity()) * s.Mean() / (rate - s.Mean()) * s.Active.Residual(x/(s.Peak-rate))
	}, nil
}

// Neighbour is a flow under GPS.
type Neighbour struct {
	Mean, Weight float64
	Class        *Class // nil unless it is on/off sources
}

// UnderGPS returns the asymptote of flow i's rate of loss, where the longest queue loses: Theorem 4.1 and
// Corollary 4.1 of the second paper. The flow loses as if it had the whole buffer, and all of the rate that the others leave on average.
func UnderGPS(flows []Neighbour, i int, rate, buffer float64) (loss float64, err error) {
	own := flows[i].Class
	if own == nil || own.Count != 1 {
		return 0, theory.Unmet("the flow is not one on/off source")
	}
	shape, power := theory.PowerShape(own.Active)
	if !power {
		return 0, theory.Unmet("the flow's active periods follow no power law")
	}
	left, weights := rate+flows[i].Mean, 0.0
	for _, f := range flows {
		left, weights = left-f.Mean, weights+f.Weight
	}
	if own.Peak <= left {
		return 0, theory.Unmet("the flow's peak rate does not exceed what the others leave on average")
	}
	for j, f := range flows {
		if j != i && f.Mean >= rate*f.Weight/weights {
			return 0, theory.Unmet("another flow's mean rate is not below its guaranteed rate")
		}
	}
	if flows[i].Mean >= rate*flows[i].Weight/weights {
		var others []Class
		for _, f := range slices.Delete(slices.Clone(flows), i, i+1) {
			if f.Class == nil {
				return 0, theory.Unmet("the flow's mean rate is not below its guaranteed rate, and some other flow is not on/off")
			}
			others = append(others, *f.Class)
		}
		// A set whose rate equals the link's counts as overflowing here.
		without, err := sumSets(others, (rate-flows[i].Mean)*(1-1e-9), buffer)
		if err != nil {
			return 0, theory.Unmet("the flow's mean rate is not below its guaranteed rate, and of the other flows %v", err)
		}
		if without.Exponent <= shape-1+1e-9 {
			return 0, theory.Unmet("the flow's mean rate is not below its guaranteed rate, and others overflow the buffer as often as it does")
		}
	}
	_, loss, err = Alone(own.Source, left, buffer)
	return loss, err
}
