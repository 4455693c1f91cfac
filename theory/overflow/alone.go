package overflow

import "github.com/fairtail/fairtail/theory"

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

// Alone returns the asymptotes of the fraction of the time that one source's buffer is full, and of its rate of loss:
//
//	full ~ p·P{τʳ > B/(r − c)},    loss = (r − c)·full.
func Alone(s theory.Source, rate, buffer float64) (full, loss float64, err error) {
	if err := checkAlone(s, rate); err != nil {
		return 0, 0, err
	}
	full = s.Activity() * s.Active.Residual(buffer/(s.Peak-rate))
	return full, (s.Peak - rate) * full, nil
}

// Unlimited returns the asymptote of one source's backlog tail in an unlimited buffer:
//
//	P{backlog > x} ~ (1 − p)·ρ/(c − ρ)·P{τʳ > x/(r − c)}.
func Unlimited(s theory.Source, rate float64) (theory.Tail, error) {
	if err := checkAlone(s, rate); err != nil {
		return nil, err
	}
	return func(x float64) float64 {
		return (1 - s.Activity()) * s.Mean() / (rate - s.Mean()) * s.Active.Residual(x/(s.Peak-rate))
	}, nil
}
