package replay

import (
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/markov"
)

// heavyOf returns a flow as one with a power tail, or false.
func heavyOf(spec *scenario.Flow, mean float64) (heavy markov.Heavy, ok bool) {
	heavy.Mean = mean
	if class := classOf(spec); class != nil {
		heavy.Source = &class.Source
		_, ok = theory.PowerShape(class.Active)
		return heavy, ok && class.Count == 1
	} else if spec.Bursts != nil {
		heavy.Bursts = spec.Bursts.Size.Law()
		_, ok = theory.PowerShape(heavy.Bursts)
	}
	return heavy, ok
}

// addPair adds the asymptote of a light flow beside a heavy one.
func (t *theorist) addPair() {
	const names = "light_beside_heavy, induced_burstiness"
	if len(t.r.Flows) != 2 {
		t.unmet(&t.r.Link, theory.Unmet("the link has not exactly two flows"), names)
		return
	}
	for i := range 2 {
		flow, spec := &t.r.Flows[i], t.spec(i)
		heavy, ok := heavyOf(t.spec(1-i), float64(t.r.Flows[1-i].MeanRate))
		chain, err := chainOf(spec)
		if !ok || err != nil && spec.Poisson == nil && spec.Constant == nil {
			continue
		}
		if t.lossy {
			t.unmet(flow, errFiniteBuffer, names)
			return
		}
		pair := markov.Pair{Rate: float64(t.r.Rate), Guaranteed: float64(flow.GuaranteedRate), LightMean: float64(flow.MeanRate), Light: chain, Heavy: heavy}
		asymptote, induced, err := pair.Asymptote()
		name := "light_beside_heavy"
		if induced {
			name = "induced_burstiness"
		}
		t.addStatement(flow, GPS, statement{name, KindAsymptotic, asymptote, err}, 0)
		return
	}
	t.unmet(&t.r.Link, theory.Unmet("the flows are not a light one and one of power-law bursts or a single on/off source"), names)
}
