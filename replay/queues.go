package replay

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/markov"
	"github.com/fairtail/fairtail/theory/overflow"
	"github.com/fairtail/fairtail/theory/twostate"
)

// statement is a result on the tail of a single queue, or why there is none.
type statement struct {
	name string
	kind Kind
	tail theory.Tail
	err  error
}

func state(name string, kind Kind) func(theory.Tail, error) statement {
	return func(value theory.Tail, err error) statement {
		known := make(map[float64]float64) // copies of a flow ask for the same levels
		return statement{name, kind, func(x float64) float64 {
			if _, ok := known[x]; !ok {
				known[x] = value(x)
			}
			return known[x]
		}, err}
	}
}

func classOf(spec *scenario.Flow) *overflow.Class {
	if o := spec.OnOff; o != nil {
		return &overflow.Class{Source: theory.Source{Peak: float64(o.Peak), Active: o.Active.Law(), Idle: o.Idle.Law()}, Count: o.Sources}
	}
	return nil
}

var errNoChain = theory.Unmet("the input is no Markov fluid")

// chainOf returns a flow as a Markov chain, which on/off sources with exponential periods are too.
func chainOf(spec *scenario.Flow) (*tail.Chain, error) {
	if spec.Markov != nil {
		one, _ := spec.Markov.Chain()
		return markov.Copies(one, spec.Markov.Sources)
	}
	if o := spec.OnOff; o != nil && o.Active.Exponential != nil && o.Idle.Exponential != nil {
		one, _ := tail.NewChain([]float64{0, float64(o.Peak)}, [][]float64{{0, 1 / o.Idle.Law().Mean()}, {1 / o.Active.Law().Mean(), 0}})
		return markov.Copies(one, o.Sources)
	}
	return nil, errNoChain
}

// statementsOn returns the results on a model alone at a rate, in an unlimited buffer. An exact one comes first.
func statementsOn(spec *scenario.Flow, rate float64) (list []statement) {
	if chain, err := chainOf(spec); err == nil {
		list = append(list, state("markov", KindExact)(markov.Exact(chain, rate)))
		if chain.States() > 2 {
			list = append(list, state("two_state_upper", KindUpper)(markov.Upper(chain, rate)))
		}
		return list
	} else if err != errNoChain {
		return []statement{{name: "markov", err: err}}
	}
	if b := spec.Bursts; b != nil {
		sizes := b.Size.Law()
		return []statement{state("large_burst", KindAsymptotic)(markov.BurstsAlone(sizes, sizes.Mean()/b.Gap.Law().Mean(), rate))}
	}
	class := classOf(spec)
	if class == nil {
		return nil
	} else if class.Count > 1 {
		return []statement{
			{name: "two_state, long_period", err: theory.Unmet("the flow is a sum of several sources")},
			state("long_periods", KindLower)(overflow.Lower([]overflow.Class{*class}, rate)),
		}
	}
	queue := twostate.Of(class.Source, rate)
	asymptote := state("long_period", KindAsymptotic)(overflow.Unlimited(class.Source, rate))
	if _, power := theory.PowerShape(class.Active); power {
		asymptote = state("long_period", KindAsymptotic)(queue.Asymptote())
	}
	return []statement{state("two_state", KindExact)(queue.Exact()), asymptote, state("long_periods", KindLower)(queue.Lower())}
}

// grain returns by how many bytes a flow's packets can be off the fluid that its model stands for.
func (t *theorist) grain(spec *scenario.Flow) float64 {
	switch {
	case t.fluid || !t.replayed && t.evidence == nil:
	case spec.OnOff != nil:
		return float64(spec.OnOff.Sources) * float64(spec.OnOff.Packet)
	case spec.Markov != nil:
		return float64(spec.Markov.Sources) * float64(spec.Markov.Packet)
	case spec.Constant != nil:
		return float64(spec.Constant.Packet)
	}
	return 0
}

// addStatement adds a result on fluid. Of packets that are up to grain bytes off it, an exact one becomes a pair of bounds.
func (t *theorist) addStatement(flow *Flow, system System, s statement, grain float64) {
	if t.unmet(flow, s.err, s.name) {
		return
	}
	if grain == 0 || s.kind == KindAsymptotic {
		t.addTail(flow, Bound{Name: s.name, Kind: s.kind, System: system}, s.tail)
		return
	}
	note := fmt.Sprintf("of fluid, moved by the %g B that packets can differ", grain)
	if s.kind != KindUpper {
		t.addTail(flow, Bound{Name: s.name, Kind: KindLower, System: system, Note: note}, func(x float64) float64 { return s.tail(x + grain) })
	}
	if s.kind != KindLower {
		t.addTail(flow, Bound{Name: s.name, Kind: KindUpper, System: system, Note: note}, func(x float64) float64 {
			if x < grain {
				return 1
			}
			return s.tail(x - grain)
		})
	}
}

// addModels adds the results that are about models of traffic.
func (t *theorist) addModels(ctx context.Context) {
	if !slices.ContainsFunc(t.scenario.Flows, func(f scenario.Flow) bool { return f.OnOff != nil || f.Markov != nil || f.Bursts != nil }) {
		t.unmet(&t.r.Link, theory.Unmet("no flow is a model of on/off sources, Markov fluid or bursts"), "exact queues, overflow and loss")
		return
	}
	type key struct {
		spec *scenario.Flow
		rate float64
	}
	cache := make(map[key][]statement)
	on := func(spec *scenario.Flow, rate float64) []statement {
		if _, ok := cache[key{spec, rate}]; !ok {
			cache[key{spec, rate}] = statementsOn(spec, rate)
		}
		return cache[key{spec, rate}]
	}
	for _, i := range t.largestTracked {
		flow, spec := &t.r.Flows[i], t.spec(i)
		if ctx.Err() != nil {
			return
		}
		own := Alone
		if len(t.r.Flows) == 1 && !t.lossy && flow.Share == t.r.Rate {
			own = GPS
		}
		for _, s := range on(spec, float64(flow.Share)) {
			t.addStatement(flow, own, s, t.grain(spec))
		}
		if exact := on(spec, float64(flow.GuaranteedRate)); own == Alone && len(exact) > 0 && exact[0].kind == KindExact && flow.Weight > 0 {
			t.addStatement(flow, GPS, statement{"exact_at_guaranteed_rate", KindUpper, exact[0].tail, exact[0].err}, t.grain(spec))
		}
	}
	t.addTotal()
	t.addPair()
	t.addLosses()
}

// addTotal adds the results on all flows together.
func (t *theorist) addTotal() {
	link, rate := &t.r.Link, float64(t.r.Rate)
	var classes []overflow.Class
	var varying []*scenario.Flow
	var grain float64
	for i := range t.r.Flows {
		spec := t.spec(i)
		if grain += t.grain(spec); spec.Constant != nil {
			rate -= float64(spec.Constant.Rate)
			continue
		}
		if varying = append(varying, spec); spec.OnOff != nil {
			classes = addClass(classes, *classOf(spec))
		}
	}
	if slices.ContainsFunc(t.r.Flows, func(f Flow) bool { return f.Limit > 0 }) || rate <= 0 {
		return
	}
	size := cmp.Or(float64(t.scenario.Link.Buffer), math.Inf(1))
	below := func(s statement) statement {
		return statement{s.name, s.kind, func(x float64) float64 {
			if x >= size {
				return math.NaN()
			}
			return s.tail(x)
		}, s.err}
	}
	if len(classes) > 0 && (len(t.r.Flows) > 1 || t.lossy) {
		t.addStatement(link, GPS, below(state("long_periods", KindLower)(overflow.Lower(classes, rate))), grain)
	}
	onlyOnOff := !slices.ContainsFunc(varying, func(spec *scenario.Flow) bool { return spec.OnOff == nil })
	if onlyOnOff && len(classes) > 0 && (len(classes) > 1 || classes[0].Count > 1 || t.lossy) {
		t.addStatement(link, GPS, below(state("all_active", KindUpper)(overflow.Upper(classes, rate))), grain)
	}
	if t.lossy || len(t.r.Flows) == 1 {
		return
	}
	if len(varying) == 1 {
		for _, s := range statementsOn(varying[0], rate) {
			if s.kind != KindLower {
				t.addStatement(link, GPS, s, grain)
			}
		}
		return
	}
	sum, err := chainOf(varying[0])
	for _, spec := range varying[1:] {
		var next *tail.Chain
		if err == nil {
			next, err = chainOf(spec)
		}
		if err == nil {
			sum, err = markov.Sum(sum, next)
		}
	}
	if !t.unmet(link, err, "markov") {
		t.addStatement(link, GPS, state("markov", KindExact)(markov.Exact(sum, rate)), grain)
	}
}

// addClass counts sources of the same kind together.
func addClass(classes []overflow.Class, more overflow.Class) []overflow.Class {
	if at := slices.IndexFunc(classes, func(c overflow.Class) bool { return c.Source == more.Source }); at >= 0 {
		classes[at].Count += more.Count
		return classes
	}
	return append(classes, more)
}
