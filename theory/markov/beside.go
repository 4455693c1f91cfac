package markov

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Heavy is a flow with a power tail. It sends bursts that arrive at once, or it is an on/off source.
type Heavy struct {
	Mean   float64        // its mean rate
	Bursts tail.Law       // the law of the bursts' sizes; nil for a source
	Source *theory.Source // nil for bursts
}

// BurstsAlone returns the asymptote of the backlog's tail for bursts of the sizes B and the mean rate ρ, alone at the
// service rate c. With Bʳ as the residual of B, which is what remains of it from a random byte on,
//
//	P{backlog > x} ~ ρ/(c − ρ)·P{Bʳ > x}.
func BurstsAlone(sizes tail.Law, mean, rate float64) (theory.Tail, error) {
	switch {
	case mean >= rate:
		return nil, theory.Unmet("the mean rate is not below the service rate")
	case !theory.Subexponential(sizes):
		return nil, theory.Unmet("the bursts are not heavy-tailed (Pareto, lognormal, or Weibull of shape below 1)")
	}
	return func(x float64) float64 { return mean / (rate - mean) * sizes.Residual(x) }, nil
}

// Pair is a light and a heavy flow under GPS. In the formulas they are flows 1 and 2, with the mean rates ρ₁ and ρ₂
// and the guaranteed rates g₁ and g₂, on a link of the rate c.
type Pair struct {
	Rate       float64 // c
	Guaranteed float64 // g₁
	LightMean  float64 // ρ₁
	// Light is nil for light traffic that is no Markov fluid.
	Light *tail.Chain
	Heavy Heavy
}

// Asymptote returns the asymptote of the light flow's backlog tail. That flow is held to g₁ only while the heavy flow
// is backlogged, so the tail depends on T(t), the chance that the heavy flow has been backlogged for a time t:
//
//	if ρ₁ > g₁,  P{backlog > x} ~ T(x/(ρ₁ − g₁));
//	if ρ₁ < g₁,  P{backlog > x} ~ P{backlog alone at g₁ > x}·T(x/(ρ̂ − g₁)), with the ρ̂ of [Decay].
//
// In the first case the light flow takes on the heavy flow's power law, and induced is true. The second case is
// Theorem III.1 of the paper.
func (p Pair) Asymptote() (asymptote theory.Tail, induced bool, err error) {
	induced = p.LightMean > p.Guaranteed
	backlogged, err := p.heavyBacklogged()
	switch {
	case err != nil:
		return nil, induced, err
	case induced:
		return func(x float64) float64 { return backlogged(x / (p.LightMean - p.Guaranteed)) }, true, nil
	case p.Light == nil:
		return nil, false, theory.Unmet("the light flow is no Markov fluid")
	}
	alone, err := Exact(p.Light, p.Guaranteed)
	if err != nil {
		return nil, false, err
	}
	_, rhoHat, err := Decay(p.Light, p.Guaranteed)
	return func(x float64) float64 { return alone(x) * backlogged(x/(rhoHat-p.Guaranteed)) }, false, err
}

// heavyBacklogged returns T(t). For bursts B, and for a source with the peak r, the active periods A and the
// activity p, it is
//
//	bursts:        ρ₂/(c − ρ₁ − ρ₂)·P{Bʳ > t·(g₂ − ρ₂)}
//	r ≤ c − ρ₁:    p·P{Aʳ > t·(g₂ − ρ₂)/(r − ρ₂)}
//	r > c − ρ₁:    (1 − p)·ρ₂/(c − ρ₁ − ρ₂)·P{Aʳ > t·(g₂ − ρ₂)/(r − ρ₂)}
func (p Pair) heavyBacklogged() (theory.Tail, error) {
	h := p.Heavy
	guaranteed := p.Rate - p.Guaranteed
	spare := p.Rate - p.LightMean - h.Mean
	law := h.Bursts
	if h.Source != nil {
		law = h.Source.Active
	}
	_, power := theory.PowerShape(law)
	switch {
	case !power:
		return nil, theory.Unmet("the other flow's bursts or active periods follow no power law")
	case spare <= 0:
		return nil, theory.Unmet("the load is not below 1")
	case h.Mean >= guaranteed:
		return nil, theory.Unmet("the heavy flow's mean rate is not below its guaranteed rate")
	case h.Source == nil:
		return func(t float64) float64 { return h.Mean / spare * law.Residual(t*(guaranteed-h.Mean)) }, nil
	case h.Source.Peak <= guaranteed:
		return nil, theory.Unmet("the heavy flow's peak rate is not above its guaranteed rate, so it never queues")
	}
	factor := h.Source.Activity()
	if h.Source.Peak > p.Rate-p.LightMean {
		factor = (1 - factor) * h.Mean / spare
	}
	return func(t float64) float64 {
		return factor * law.Residual(t*(guaranteed-h.Mean)/(h.Source.Peak-h.Mean))
	}, nil
}
