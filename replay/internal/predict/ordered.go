package predict

import (
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/bounds"
)

// orderedNames are the bounds that need a feasible order.
const orderedNames = "general, split, independent, convolution"

// order is a feasible order of the flows. Under GPS, at every instant,
//
//	backlog of flow i ≤ δᵢ + ψᵢ·Σ δⱼ,
//
// where δ is a flow's backlog alone at its share, and j goes over the predecessors of i. All slices go by flow number.
type order struct {
	places []bounds.Place
	// envelopes bound each δ from above. leastSquares are the curves through the middle of its measured points.
	envelopes, leastSquares []bounds.Alone
	known                   []bool // whether anything is known of δ
	// measured holds the sums of the first 0, 1, 2, … flows' δ in the order, as measured. It is nil in a prediction.
	measured []bounds.MeasuredSum
}

// feasibleOrder returns nil, and notes why, if the link has none.
func (e *evaluator) feasibleOrder() *order {
	link, flows := &e.in.Link, e.in.Flows
	switch {
	case link.Schedule != nil:
		return nil // that rules out more than these bounds, and is noted once for all
	case !link.Stable():
		e.unmet(&e.r.Link, orderedNames, theory.Unmet("the load is not between 0 and 1"))
		return nil
	case link.Lossy():
		e.unmet(&e.r.Link, orderedNames, errFiniteBuffer)
		return nil
	case !e.in.Orderable():
		e.unmet(&e.r.Link, orderedNames, theory.Unmet("there are more than %d flows", input.MaxOrderedFlows))
		e.r.Warn(result.WarnTheory, fmt.Sprintf(
			"with %s, the general and split bounds are left out; "+
				"group the flows into %d or fewer, for instance with --by proto",
			units.Count(len(flows), "flow"), input.MaxOrderedFlows))
		return nil
	}
	n := len(flows)
	o := &order{envelopes: make([]bounds.Alone, n), leastSquares: make([]bounds.Alone, n), known: make([]bool, n)}
	shares, weights := make([]float64, n), make([]float64, n)
	for i := range flows {
		shares[i] = float64(flows[i].Share)
		weights[i] = flows[i].Weight
		o.envelopes[i], o.leastSquares[i], o.known[i] = e.alone(i)
	}
	o.places = bounds.FeasibleOrder(float64(link.Rate), shares, weights)
	if e.replayed {
		o.measured = e.measuredSums(o.places)
	}
	return o
}

// measuredSums returns the sum for each number of predecessors that a tracked flow has, and for all fewer.
func (e *evaluator) measuredSums(places []bounds.Place) []bounds.MeasuredSum {
	var longest []int
	for _, flow := range e.in.Tracked {
		if before := places[flow].Predecessors; len(before) > len(longest) {
			longest = before
		}
	}
	sums := make([]bounds.MeasuredSum, len(longest)+1)
	for k, flow := range longest {
		sums[k+1] = sums[k].Plus(e.played.Backlogs[flow].Distribution)
	}
	return sums
}

// alone returns a flow's backlog alone at its share: as the scenario gives it, or else as it was fitted.
func (e *evaluator) alone(flow int) (envelope, leastSquares bounds.Alone, known bool) {
	var given bounds.Alone
	switch spec := e.in.Spec(flow); {
	case spec.WB != nil:
		given.Bound = spec.WB.Bound()
	case spec.WBB != nil:
		// If the share is too small for a bound, C stays 0.
		given.Bound, _ = arrivalBound(spec).QueueWB(float64(e.in.Flows[flow].Share))
	case e.wasPlayed():
		fitted := e.played.Backlogs[flow]
		envelope = bounds.Alone{Bound: fitted.Fit.Envelope, Max: fitted.Max}
		leastSquares = bounds.Alone{Bound: fitted.Fit.Curve, Max: fitted.Max}
		return envelope, leastSquares, true
	}
	return given, given, given.Bound.C > 0
}

func (e *evaluator) addOrderedBounds(o *order, number int) {
	flow, place := &e.r.Flows[number], o.places[number]
	unknown := func(flow int) bool { return !o.known[flow] }
	switch {
	case flow.Weight == 0:
		e.unmet(flow, orderedNames, theory.Unmet("a flow of weight 0 has no bound but the total"))
	case unknown(number) || slices.ContainsFunc(place.Predecessors, unknown):
		e.unmet(flow, orderedNames,
			theory.Unmet("a flow in the sum has no Weibull bound; replay fits one, or give it as wb"))
	default:
		e.addBoundsOnSum(flow, place.Sum(o.envelopes), place.Sum(o.leastSquares))
		if o.measured != nil {
			e.addMeasuredSplit(flow, o.measured[len(place.Predecessors)], place)
		}
	}
}

// addMeasuredSplit bounds the same sum from the measured tails, with no fit.
// So it shows how much the theorem gives away, and "split" how much more the Weibull form does.
func (e *evaluator) addMeasuredSplit(flow *result.Flow, predecessors bounds.MeasuredSum, place bounds.Place) {
	split := predecessors.Split(e.played.Backlogs[place.Flow].Distribution, place.Psi)
	for _, f := range e.followers() {
		bound := result.Bound{Name: "split_measured", Kind: result.KindGuaranteed, System: f.system}
		e.addTail(flow, bound, func(q float64) float64 { return split(q - f.lag) })
	}
}

// addBoundsOnSum adds each way of bounding the tail of δᵢ + ψᵢ·Σ δⱼ.
func (e *evaluator) addBoundsOnSum(flow *result.Flow, envelopes, leastSquares bounds.Sum) {
	if _, err := envelopes.Independent(); err != nil {
		e.unmet(flow, "independent", err)
	}
	convolution := envelopes.Convolution()
	for _, f := range e.followers() {
		add := func(name string, kind result.Kind, formula theory.Tail) {
			e.addTail(flow, result.Bound{Name: name, Kind: kind, System: f.system}, formula)
		}
		addIndependent := func(name string, sum bounds.Sum) {
			if formula, err := sum.Independent(); err == nil {
				add(name, result.KindUpper, formula)
			}
		}
		sum := envelopes.Packetised(f.lag)
		add("general", e.pathwise(), sum.General)
		add("split", e.pathwise(), sum.Split)
		if len(sum.Terms) == 0 {
			continue // the sum is a constant, so the others would say the same
		}
		add("convolution", result.KindUpper, func(q float64) float64 { return convolution(q - f.lag) })
		addIndependent("independent", sum)
		if f.lag > 0 {
			// The paper's own forms for packets raise each C, where the ones above shift the level.
			inflated := envelopes.Inflated(f.lag)
			add("general_pgps", e.pathwise(), inflated.General)
			addIndependent("independent_pgps", inflated)
		}
		if flow.Fits != nil {
			fitted := leastSquares.Packetised(f.lag)
			add("general_least_squares", result.KindUpper, fitted.General)
			add("split_least_squares", result.KindUpper, fitted.Split)
		}
	}
}
