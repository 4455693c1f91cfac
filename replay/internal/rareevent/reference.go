package rareevent

import (
	"math"

	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/markov"
	"github.com/fairtail/fairtail/theory/twostate"
)

// A prediction has mostly upper bounds, and those cannot show that an estimate is too low. This file adds the results
// that can.

// reference is what a result of theory says of one flow, or of the link.
type reference struct {
	flow, name string
	kind       result.Kind
	queue
}

// queue has the figures of one queue. The tail may be nil, and the loss NaN.
type queue struct {
	tail theory.Tail
	loss float64 // bytes a second
}

var unknown = queue{loss: math.NaN()}

// valueOf returns the figure that an estimate is of, or NaN.
func (q queue) valueOf(e result.Estimate, margin float64) float64 {
	switch {
	case e.Metric == result.MetricLossRate:
		return q.loss
	case q.tail == nil:
		return math.NaN()
	case e.Metric == result.MetricOverflow:
		return q.tail(e.Level - margin)
	}
	return q.tail(e.Level)
}

// referencesOf returns the lower bounds from each flow alone, and the exact solution of a finite buffer.
func referencesOf(in *input.Input, r *result.Result) []reference {
	var references []reference
	if len(in.Flows) > 1 || in.Link.Lossy() {
		references = boundsAlone(in, r)
	}
	exact := exactFinite(in)
	references = append(references, reference{r.Link.Name, "markov_finite", result.KindExact, exact})
	if len(in.Flows) == 1 {
		references = append(references, reference{r.Flows[0].Name, "markov_finite", result.KindExact, exact})
	}
	return references
}

// setting is a model alone at a rate, with so many bytes of room. 0 is unlimited.
type setting struct {
	spec       *scenario.Flow
	rate, room float64
}

// boundsAlone returns each flow's queue alone on the link. Other flows can only add to its backlog and its loss.
func boundsAlone(in *input.Input, r *result.Result) []reference {
	shared := in.Link.Buffer.Size
	forLink, forFlow := ratesLeft(in)
	var references []reference
	known := make(map[setting]queue) // so that the copies of a flow are solved once
	solve := func(s setting) queue {
		if _, ok := known[s]; !ok {
			known[s] = s.lowerBound()
		}
		return known[s]
	}
	boundsLink := make(map[setting]bool)
	for number, flow := range in.Flows {
		own := setting{spec: in.Spec(number), rate: forFlow, room: in.Link.RoomAlone(&flow)}
		if flow.Tracked {
			q := solve(own)
			if shared > 0 && len(in.Flows) > 1 {
				q.tail = nil // The others can take its room, and so shorten its queue.
			}
			references = append(references, reference{r.Flows[number].Name, "flow_alone", result.KindLower, q})
		}
		if !in.Link.FlowLimits {
			own.rate = forLink
		}
		if boundsLink[own] {
			continue
		}
		boundsLink[own] = true
		q := solve(own)
		if shared > 0 && in.Link.FlowLimits {
			q.tail = nil
		}
		references = append(references, reference{r.Link.Name, "flow_alone", result.KindLower, q})
	}
	return references
}

// ratesLeft returns the link's rate less the constant flows, and that rate less only what they are sure to be served.
func ratesLeft(in *input.Input) (forLink, forFlow float64) {
	forLink, forFlow = float64(in.Link.Rate), float64(in.Link.Rate)
	for number, flow := range in.Flows {
		constant := in.Spec(number).Constant
		if constant == nil {
			continue
		}
		forLink -= float64(constant.Rate)
		if in.Link.Buffer.Size == 0 {
			forFlow -= float64(min(constant.Rate, flow.GuaranteedRate))
		}
	}
	return forLink, forFlow
}

// lowerBound returns the exact queue of a Markov flow. For other on/off sources it takes just one of them.
func (s setting) lowerBound() queue {
	if chain, err := model.Chain(s.spec); err == nil {
		return markovQueue(chain, s.rate, s.room)
	}
	class := model.OnOff(s.spec)
	if class == nil || class.Peak <= s.rate {
		return unknown
	}
	one := twostate.Of(class.Source, s.rate)
	if s.room > 0 {
		return onePeriod(one, s.room)
	}
	exact, err := one.Exact()
	if err != nil {
		return unknown
	}
	// The inversion is slow, and is asked for the same levels by every copy.
	values := make(map[float64]float64)
	return queue{loss: math.NaN(), tail: func(x float64) float64 {
		if _, ok := values[x]; !ok {
			values[x] = exact(x)
		}
		return values[x]
	}}
}

// onePeriod bounds a finite queue from below, by what each active period does to an empty one. A period that fills it
// to x + y keeps it above x for as long as y takes to drain, or until the next period.
func onePeriod(q twostate.Queue, room float64) queue {
	cycle := q.High.Mean() + q.Low.Mean()
	filling := func(x float64) float64 { return q.High.Mean() / cycle * q.High.Residual(x/q.Fill) }
	above := func(x float64) float64 {
		const steps = 32
		var draining float64
		width := (room - x) / steps
		for step := 1.0; step <= steps; step++ {
			y := step * width
			draining += q.High.Survival((x+y)/q.Fill) * q.Low.Survival(y/q.Drain) * width / q.Drain
		}
		return filling(x) + draining/cycle
	}
	return queue{loss: q.Fill * filling(room), tail: func(x float64) float64 {
		if x >= room {
			return 0
		}
		return above(x)
	}}
}

func markovQueue(chain *tail.Chain, rate, room float64) queue {
	q := unknown
	var err error
	if room > 0 {
		q.tail, q.loss, err = markov.Finite(chain, rate, room)
	} else {
		q.tail, err = markov.Exact(chain, rate)
	}
	if err != nil {
		return unknown
	}
	return q
}

// exactFinite returns the link's queue if it is finite and all flows are Markov or constant.
func exactFinite(in *input.Input) queue {
	if !in.Link.Lossy() || in.Link.FlowLimits && len(in.Flows) > 1 {
		return unknown
	}
	var varying []*scenario.Flow
	for number := range in.Flows {
		if spec := in.Spec(number); spec.Constant == nil {
			varying = append(varying, spec)
		}
	}
	chain, err := model.SumOfChains(varying)
	if err != nil {
		return unknown
	}
	rate, _ := ratesLeft(in)
	return markovQueue(chain, rate, in.Link.RoomAlone(&in.Flows[0]))
}
