package predict

import (
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/markov"
)

// addLightBesideHeavy adds the asymptote of a light-tailed flow beside a heavy-tailed one,
// after Borst, Mandjes and van Uitert, "GPS Queues with Heterogeneous Traffic Classes".
func (e *evaluator) addLightBesideHeavy() {
	const names = "light_beside_heavy, induced_burstiness"
	if len(e.r.Flows) != 2 {
		e.unmet(&e.r.Link, names, theory.Unmet("the link has not exactly two flows"))
		return
	}
	light := 0
	pair, ok := e.pair(0, 1)
	if !ok {
		light = 1
		pair, ok = e.pair(1, 0)
	}
	if !ok {
		e.unmet(&e.r.Link, names,
			theory.Unmet("the flows are not a light one and one of power-law bursts or a single on/off source"))
		return
	}
	flow := &e.r.Flows[light]
	if e.in.Link.Lossy() {
		e.unmet(flow, names, errFiniteBuffer)
		return
	}
	asymptote, induced, err := pair.Asymptote()
	f := formula{name: "light_beside_heavy", kind: result.KindAsymptotic, tail: asymptote, err: err}
	if induced {
		f.name = "induced_burstiness"
	}
	e.addFormula(flow, result.GPS, f, 0)
}

// pair reports false unless the first flow is light-tailed, and the second heavy-tailed.
func (e *evaluator) pair(light, heavy int) (markov.Pair, bool) {
	spec := e.in.Spec(light)
	chain, err := model.Chain(spec)
	isLight := err == nil || spec.Poisson != nil || spec.Constant != nil
	other, isHeavy := model.Heavy(e.in.Spec(heavy), float64(e.in.Flows[heavy].MeanRate))
	return markov.Pair{
		Rate:       float64(e.in.Link.Rate),
		Guaranteed: float64(e.in.Flows[light].GuaranteedRate),
		LightMean:  float64(e.in.Flows[light].MeanRate),
		Light:      chain,
		Heavy:      other,
	}, isLight && isHeavy
}
