// Package forecast tells from one trace what backlog traffic like it would exceed for a given part of the time.
//
// No one method is right for all traffic, so the data choose. For each probability the first of these that applies
// gives the answer:
//
//  1. [Measured]: the trace itself got that high, again and again throughout its length.
//  2. [Scaling]: the arrivals are near Gaussian, and their variance grows by one power of the time scale.
//  3. [LeastSquares]: the trace shows enough of the tail for its fitted shape to be carried on.
//  4. [Multiscale]: a model with the trace's variance at each time scale is simulated for much longer than the trace.
//
// Each reaches only so far. Beyond that there is no forecast, but a note on what would give one.
package forecast

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// Method is a way to forecast, by its name in the table of forecasts.
type Method string

// The methods.
const (
	None         Method = "none"
	Measured     Method = "measured"
	Scaling      Method = "wb_scaling"
	LeastSquares Method = "wb"
	Multiscale   Method = "multiscale"
)

// Backlog is the level that is exceeded for a part of the time.
type Backlog struct {
	Probability float64
	Method      Method
	// Bytes is the zero value if the method is [None].
	Bytes fit.Estimate
	// Reason says why there is no forecast, and what would give one.
	Reason string
}

// Forecast is what one trace says of a queue at one rate.
type Forecast struct {
	Backlogs []Backlog // in the order of the probabilities
	Check    *Check    // nil if there is no forecast to check
}

const (
	// minPackets is the fewest packets from which anything is forecast.
	minPackets = 200
	// minHalf is the least part of the bytes that each half of a trace has to have.
	minHalf = 0.05
)

// At forecasts the backlog of a trace's traffic in an unlimited queue of its own, at a rate above its mean.
func At(trace Trace, rate traces.Rate, probabilities []float64, random *rand.Rand) (Forecast, error) {
	if reason := unsupported(trace, rate); reason != "" {
		return refused(probabilities, reason), nil
	}
	whole, err := measure(trace, rate, random)
	if err != nil {
		return Forecast{}, err
	}
	check, err := checkOnHalves(whole, random)
	if err != nil {
		return Forecast{}, err
	}
	whole.bursts = burstTailOf(trace)
	forecast := Forecast{Check: check}
	for _, p := range probabilities {
		backlog := whole.forecast(p)
		if backlog.Method != None {
			check.apply(&backlog.Bytes)
			whole.allowForUnseen(&backlog.Bytes, p)
			backlog = whole.allowForLargerBursts(backlog)
		}
		forecast.Backlogs = append(forecast.Backlogs, backlog)
	}
	keepInOrder(forecast.Backlogs)
	return forecast, nil
}

// refused returns a forecast without any backlog.
func refused(probabilities []float64, reason string) Forecast {
	var forecast Forecast
	for _, p := range probabilities {
		forecast.Backlogs = append(forecast.Backlogs, Backlog{Probability: p, Method: None, Reason: reason})
	}
	return forecast
}

// unsupported returns why a trace allows no forecast at all, or "".
func unsupported(trace Trace, rate traces.Rate) string {
	if len(trace.Packets) < minPackets {
		return fmt.Sprintf("the flow has only %s; a trace with at least %d would give one",
			units.Count(len(trace.Packets), "packet"), minPackets)
	}
	// This is false too if the trace spans no time.
	if stable := trace.Mean() < rate; !stable {
		return "at a load of 1 or more the backlog grows without end; a lower load would give one"
	}
	first, second := trace.halves()
	if min(first.bytes(), second.bytes()) <= minHalf*trace.bytes() {
		return "nearly all of the flow's bytes are in one half of the trace, so it shows no steady traffic; " +
			"a trace that it fills would give one, or a class of many such flows"
	}
	return ""
}

// forecast tries the methods in their order.
func (q *queue) forecast(p float64) Backlog {
	if q.shows(p) {
		return Backlog{Probability: p, Method: Measured, Bytes: q.measured(p)}
	}
	bytes, scalingErr := q.byScaling(p)
	if scalingErr == nil {
		return Backlog{Probability: p, Method: Scaling, Bytes: bytes}
	}
	if bytes, ok := q.byLeastSquares(p); ok {
		return Backlog{Probability: p, Method: LeastSquares, Bytes: bytes}
	}
	if p >= q.shown/multiscaleReach {
		return Backlog{Probability: p, Method: Multiscale, Bytes: q.byMultiscale(p)}
	}
	rarest := math.Ceil(math.Log10(q.shown / multiscaleReach))
	return Backlog{Probability: p, Method: None, Reason: fmt.Sprintf(
		"the trace has too few long busy periods; it supports --probability 1e%.0f, "+
			"and a much longer trace or a lower load would go further", rarest)}
}

// unseenPerDecade is by what factor a rough interval's top rises for each power of ten beyond what the trace shows.
// Sources with heavy tails have rare long bursts that no trace need hold, and those only make a queue longer.
const unseenPerDecade = 1.3

func (q *queue) allowForUnseen(e *fit.Estimate, p float64) {
	if decades := math.Log10(min(q.shown, deepTail) / p); e.Rough && decades > 0 {
		e.High *= math.Pow(unseenPerDecade, decades)
	}
}

// maxDisagreement is by what factor scaling may miss the last level that the trace shows, if that is far in the tail.
const maxDisagreement = 1.5

func (q *queue) byScaling(p float64) (fit.Estimate, error) {
	if q.slopeErr != nil {
		return fit.Estimate{}, q.slopeErr
	}
	// A fit that says that scaling does not apply must not go on to forecast by it.
	if _, err := q.slope.Law(q.rates()); err != nil {
		return fit.Estimate{}, err
	}
	seconds := q.trace.seconds()
	if q.shown <= deepTail {
		measured := q.level(q.shown)
		byFormula, err := q.slope.Backlog(q.rates(), seconds, q.shown)
		if err == nil && (byFormula.Low > maxDisagreement*measured || byFormula.High < measured/maxDisagreement) {
			return fit.Estimate{}, errors.New("the formula misses the measured tail")
		}
	}
	return q.slope.Backlog(q.rates(), seconds, p)
}

// keepInOrder sees to it that a rarer backlog is no lower, where the two come from different methods,
// and that none is given where a commoner one is not.
func keepInOrder(backlogs []Backlog) {
	given := slices.Clone(backlogs)
	for i := range backlogs {
		rarer := &backlogs[i]
		for _, other := range given {
			switch {
			case rarer.Method == None || other.Probability <= rarer.Probability:
			case other.Method == None:
				*rarer = Backlog{Probability: rarer.Probability, Method: None, Reason: other.Reason}
			default:
				rarer.Bytes.Value = max(rarer.Bytes.Value, other.Bytes.Value)
				rarer.Bytes.Low = max(rarer.Bytes.Low, other.Bytes.Low)
				rarer.Bytes.High = max(rarer.Bytes.High, other.Bytes.High)
			}
		}
	}
}
