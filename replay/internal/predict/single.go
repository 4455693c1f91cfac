package predict

import (
	"context"
	"errors"
	"slices"

	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/markov"
	"github.com/fairtail/fairtail/theory/overflow"
	"github.com/fairtail/fairtail/theory/twostate"
	"github.com/fairtail/fairtail/traces"
)

// hasQueueingModels reports whether any flow is a model whose queue theory knows.
func (e *evaluator) hasQueueingModels() bool {
	return slices.ContainsFunc(e.in.Scenario.Flows, func(f scenario.Flow) bool {
		return f.OnOff != nil || f.Markov != nil || f.Bursts != nil
	})
}

// addSingleQueues adds the results on each tracked model alone.
func (e *evaluator) addSingleQueues(ctx context.Context) {
	known := make(queueCache)
	for _, number := range e.in.Tracked {
		if ctx.Err() != nil {
			return
		}
		flow, spec := &e.r.Flows[number], e.in.Spec(number)
		lag := e.packetLag(spec)
		hasLinkToItself := len(e.r.Flows) == 1 && !e.in.Link.Lossy() && flow.Share == e.in.Link.Rate
		system := result.Alone
		if hasLinkToItself {
			system = result.GPS
		}
		for _, f := range known.formulas(spec, flow.Share) {
			e.addFormula(flow, system, f, lag)
		}
		if hasLinkToItself || flow.Weight == 0 {
			continue
		}
		// GPS serves the flow at least at its guaranteed rate, so its exact tail at that rate is a bound.
		if at := known.formulas(spec, flow.GuaranteedRate); len(at) > 0 && at[0].kind == result.KindExact {
			bound := at[0]
			bound.name, bound.kind = "exact_at_guaranteed_rate", result.KindUpper
			e.addFormula(flow, result.GPS, bound, lag)
		}
	}
}

// queueCache lets the copies of a model share their formulas, which can be slow to set up.
type queueCache map[modelAtRate][]formula

type modelAtRate struct {
	spec *scenario.Flow
	rate traces.Rate
}

func (c queueCache) formulas(spec *scenario.Flow, rate traces.Rate) []formula {
	key := modelAtRate{spec: spec, rate: rate}
	if _, ok := c[key]; !ok {
		c[key] = queueFormulas(spec, float64(rate))
	}
	return c[key]
}

// queueFormulas returns the results on a model alone at a rate, in an unlimited buffer. An exact one comes first.
func queueFormulas(spec *scenario.Flow, rate float64) []formula {
	chain, err := model.Chain(spec)
	switch {
	case err == nil:
		formulas := []formula{named("markov", result.KindExact)(markov.Exact(chain, rate))}
		if chain.States() > 2 {
			formulas = append(formulas, named("two_state_upper", result.KindUpper)(markov.Upper(chain, rate)))
		}
		return formulas
	case !errors.Is(err, model.ErrNoChain):
		return []formula{{name: "markov", err: err}}
	case spec.Bursts != nil:
		sizes := spec.Bursts.Size.Law()
		meanRate := sizes.Mean() / spec.Bursts.Gap.Law().Mean()
		return []formula{named("large_burst", result.KindAsymptotic)(markov.BurstsAlone(sizes, meanRate, rate))}
	case spec.OnOff != nil:
		return onOffFormulas(*model.OnOff(spec), rate)
	}
	return nil
}

func onOffFormulas(class overflow.Class, rate float64) []formula {
	lower := named("long_periods", result.KindLower)
	if class.Count > 1 {
		return []formula{
			{name: "two_state, long_period", err: theory.Unmet("the flow is a sum of several sources")},
			lower(overflow.Lower([]overflow.Class{class}, rate)),
		}
	}
	queue := twostate.Of(class.Source, rate)
	asymptote := named("long_period", result.KindAsymptotic)
	var longPeriod formula
	if _, powerLaw := theory.PowerShape(class.Active); powerLaw {
		longPeriod = asymptote(queue.Asymptote())
	} else {
		longPeriod = asymptote(overflow.Unlimited(class.Source, rate))
	}
	return []formula{named("two_state", result.KindExact)(queue.Exact()), longPeriod, lower(queue.Lower())}
}
