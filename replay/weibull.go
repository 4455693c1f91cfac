package replay

import (
	"context"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/theory/isolation"
)

// ordered reports whether bounds are built on a feasible order.
func (r *Result) ordered() bool { return r.Stable() && len(r.Flows) <= MaxOrderedFlows }

const orderedNames = "general, split, independent, convolution"

// lagging is a system whose backlog is never more than lag above GPS's.
type lagging struct {
	system System
	lag    float64
}

func (t *theorist) laggingSystems() (list []lagging) {
	lag := float64(t.largest)
	if t.replayed {
		lag = float64(t.r.LargestPacket)
	} else if lag == 0 {
		lag = float64(scenario.DefaultMTU)
	}
	for _, name := range t.scenario.Link.Schedulers {
		if followsGPS(System(name)) && !t.lossy {
			list = append(list, lagging{System(name), lag})
		}
	}
	return append(list, lagging{GPS, 0})
}

// terms returns the flows' backlogs alone, from their fits or as the scenario gives them, and whether each is known.
func (t *theorist) terms() (terms aloneTerms, known []bool) {
	n := len(t.r.Flows)
	terms, known = aloneTerms{make([]bounds.Alone, n), make([]bounds.Alone, n)}, make([]bool, n)
	if t.evidence != nil {
		terms = t.evidence.terms
	}
	for i := range known {
		switch spec := t.spec(i); {
		case spec.WB != nil:
			terms.envelopes[i].Bound = spec.WB.Bound()
		case spec.WBB != nil:
			terms.envelopes[i].Bound, _ = arrivalsOf(spec).QueueWB(float64(t.r.Flows[i].Share))
		default:
			known[i] = t.evidence != nil
			continue
		}
		terms.curves[i], known[i] = terms.envelopes[i], terms.envelopes[i].Bound.C > 0
	}
	return terms, known
}

func arrivalsOf(spec *scenario.Flow) bounds.WBB {
	return bounds.WBB{Rate: float64(spec.WBB.Rate), WB: spec.WBB.Bound()}
}

func (t *theorist) places() []bounds.Place {
	switch r := t.r; {
	case t.schedule != nil:
	case !r.Stable():
		t.unmet(&r.Link, theory.Unmet("the load is not between 0 and 1"), orderedNames)
	case t.lossy:
		t.unmet(&r.Link, errFiniteBuffer, orderedNames)
	case !r.ordered():
		t.unmet(&r.Link, theory.Unmet("there are more than %d flows", MaxOrderedFlows), orderedNames)
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"with %s, the general and split bounds are left out; group the flows into %d or fewer, for instance with --by proto",
			units.Count(len(r.Flows), "flow"), MaxOrderedFlows))
	default:
		shares, weights := make([]float64, len(r.Flows)), make([]float64, len(r.Flows))
		for i := range r.Flows {
			shares[i], weights[i] = float64(r.Flows[i].Share), r.Flows[i].Weight
		}
		return bounds.FeasibleOrder(float64(r.Rate), shares, weights)
	}
	return nil
}

func (t *theorist) addWeibullBounds(ctx context.Context, flows []isolation.Flow) error {
	var terms aloneTerms
	var known []bool
	var sheltered map[int]bounds.Sum
	places := t.places()
	if places != nil {
		terms, known = t.terms()
		var err error
		if sheltered, err = t.shelter(ctx, flows, places); err != nil {
			return err
		}
	}
	return eachInParallel(ctx, len(t.largestTracked), func(k int) {
		i := t.largestTracked[k]
		flow := &t.r.Flows[i]
		switch {
		case places == nil:
		case flow.Weight == 0:
			t.unmet(flow, theory.Unmet("a flow of weight 0 has no bound but the total"), orderedNames)
		case !known[i] || slices.ContainsFunc(places[i].Predecessors, func(j int) bool { return !known[j] }):
			t.unmet(flow, theory.Unmet("a flow in the sum has no Weibull bound; replay fits one, or give it as wb"), orderedNames)
		default:
			t.addSums(flow, places[i].Sum(terms.envelopes), places[i].Sum(terms.curves))
		}
		if sum, ok := sheltered[i]; ok {
			for _, s := range t.laggingSystems() {
				t.addTail(flow, Bound{Name: "isolated", Kind: t.sure(), System: s.system, Note: "split, at shares that put only lighter flows first"}, sum.Packetised(s.lag).Split)
			}
		}
		t.addUnordered(flow, t.spec(i))
	})
}

// sure is the kind of a bound from envelopes. Only a replay has the very path that they cover.
func (t *theorist) sure() Kind {
	if t.replayed {
		return KindGuaranteed
	}
	return KindUpper
}

func (t *theorist) addSums(flow *Flow, envelopes, curves bounds.Sum) {
	_, err := envelopes.Independent()
	t.unmet(flow, err, "independent")
	convolution := envelopes.Convolution()
	for _, s := range t.laggingSystems() {
		add := func(name string, kind Kind, value theory.Tail) {
			t.addTail(flow, Bound{Name: name, Kind: kind, System: s.system}, value)
		}
		sum := envelopes.Packetised(s.lag)
		add("general", t.sure(), sum.General)
		add("split", t.sure(), sum.Split)
		if len(sum.Terms) == 0 {
			continue
		}
		add("convolution", KindUpper, func(q float64) float64 { return convolution(q - s.lag) })
		if independent, err := sum.Independent(); err == nil {
			add("independent", KindUpper, independent)
		}
		if inflated := envelopes.Inflated(s.lag); s.lag > 0 {
			add("general_pgps", t.sure(), inflated.General)
			if independent, err := inflated.Independent(); err == nil {
				add("independent_pgps", KindUpper, independent)
			}
		}
		if sum = curves.Packetised(s.lag); flow.Fits != nil {
			add("general_least_squares", KindUpper, sum.General)
			add("split_least_squares", KindUpper, sum.Split)
		}
	}
}

// addUnordered adds the bounds that need no order.
func (t *theorist) addUnordered(flow *Flow, spec *scenario.Flow) {
	own, measured := flow.In(Guaranteed)
	for _, s := range t.laggingSystems() {
		if t.schedule != nil || flow.Weight == 0 {
			break
		}
		if measured && (t.lossy || t.r.Load > 0 && flow.MeanRate < flow.GuaranteedRate) {
			t.addTail(flow, Bound{Name: "guaranteed_rate", Kind: t.sure(), System: s.system}, func(q float64) float64 { return own.Backlog.Tail.AtMost(q - s.lag) })
		}
		if spec.WBB != nil {
			if queue, err := arrivalsOf(spec).Queue(float64(flow.GuaranteedRate)); s.lag > 0 && err == nil || s.lag == 0 && !t.unmet(flow, err, "burstiness") {
				t.addTail(flow, Bound{Name: "burstiness", Kind: KindUpper, System: s.system}, func(q float64) float64 { return queue(max(q-s.lag, 0)) })
			}
		}
	}
	for _, total := range t.r.Link.Measured {
		if total.System == GPS || !t.lossy && total.System != Slotted {
			t.addTail(flow, Bound{Name: "total", Kind: KindGuaranteed, System: total.System}, total.Backlog.Tail.AtMost)
		}
	}
}
