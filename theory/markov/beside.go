package markov

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Heavy is a flow with a power tail: bursts that arrive at once, or an on/off source.
type Heavy struct {
	Mean   float64
	Bursts tail.Law       // of their sizes; nil for a source
	Source *theory.Source // nil for bursts
}

// BurstsAlone returns the asymptote of the backlog's tail for bursts of the given sizes and mean rate.
func BurstsAlone(sizes tail.Law, mean, rate float64) (theory.Tail, error) {
	switch {
	case mean >= rate:
		return nil, theory.Unmet("the mean rate is not below the service rate")
	case !theory.Subexponential(sizes):
		return nil, theory.Unmet("the bursts are not heavy-tailed (Pareto, lognormal, or Weibull of shape below 1)")
	}
	return func(x float64) float64 { return mean / (rate - mean) * sizes.Residual(x) }, nil
}

// Pair is a light and a heavy flow under GPS.
type Pair struct {
	Rate       float64 // of the link
	Guaranteed float64 // the light flow's part of it
	LightMean  float64
	Light      *tail.Chain // nil for light traffic that is no Markov fluid
	Heavy      Heavy
}

// Asymptote returns that of the light flow's backlog tail, and whether the heavy flow's tail is induced in it.
// If not, the light flow's tail alone at its guaranteed rate only gets a factor: Theorem III.1.
func (p Pair) Asymptote() (asymptote theory.Tail, induced bool, err error) {
	persists, err := p.persistence()
	switch induced = p.LightMean > p.Guaranteed; {
	case err != nil:
		return nil, induced, err
	case induced:
		return func(x float64) float64 { return persists(x / (p.LightMean - p.Guaranteed)) }, true, nil
	case p.Light == nil:
		return nil, false, theory.Unmet("the light flow is no Markov fluid")
	}
	alone, err := Exact(p.Light, p.Guaranteed)
	if err != nil {
		return nil, false, err
	}
	_, rhoHat, err := Decay(p.Light, p.Guaranteed)
	return func(x float64) float64 { return alone(x) * persists(x/(rhoHat-p.Guaranteed)) }, false, err
}

// persistence returns T(t): the chance that the heavy flow stays backlogged for t more seconds.
func (p Pair) persistence() (theory.Tail, error) {
	h, own, spare := p.Heavy, p.Rate-p.Guaranteed, p.Rate-p.LightMean-p.Heavy.Mean
	law := h.Bursts
	if h.Source != nil {
		law = h.Source.Active
	}
	switch _, power := theory.PowerShape(law); {
	case !power:
		return nil, theory.Unmet("the other flow's bursts or active periods follow no power law")
	case spare <= 0:
		return nil, theory.Unmet("the load is not below 1")
	case h.Mean >= own:
		return nil, theory.Unmet("the heavy flow's mean rate is not below its guaranteed rate")
	case h.Source == nil:
		return func(t float64) float64 { return h.Mean / spare * law.Residual(t*(own-h.Mean)) }, nil
	case h.Source.Peak <= own:
		return nil, theory.Unmet("the heavy flow's peak rate is not above its guaranteed rate, so it never queues")
	}
	factor := h.Source.Activity()
	if h.Source.Peak > p.Rate-p.LightMean {
		factor = (1 - factor) * h.Mean / spare
	}
	return func(t float64) float64 { return factor * law.Residual(t*(own-h.Mean)/(h.Source.Peak-h.Mean)) }, nil
}
