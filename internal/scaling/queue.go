package scaling

import (
	"math"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Queue is a flow's mean rate, and the higher rate at which it is served.
type Queue struct {
	Mean, Rate traces.Rate
}

// gaussian is the model that the formulas take.
type gaussian struct {
	h        float64
	variance float64 // σ², of the bytes in a second
	spare    float64 // c − m
}

// model returns the line as a Gaussian model, turned about its pivot to the slope of h.
// A queue's tail is no lighter than exponential here, so an h below 0.5 counts as 0.5.
func (s Slope) model(q Queue, h float64) gaussian {
	h = max(h, 0.5)
	variance := s.energy / (math.Pow(s.pivot, 2*h) * (4 - math.Exp2(2*h)))
	return gaussian{h: h, variance: variance, spare: float64(q.Rate - q.Mean)}
}

func (g gaussian) law() tail.WB {
	h := g.h
	eta := math.Pow(g.spare, 2*h) / (2 * g.variance * math.Pow(h, 2*h) * math.Pow(1-h, 2-2*h))
	return tail.WB{C: 1, Eta: eta, Nu: 2 - 2*h}
}

// backlog returns the level that is exceeded for a part p of the time.
//
// The law's factor of 1 makes that a tenth to a half too high. So this takes the factor of the exact asymptote
// from Hüsler and Piterbarg, "Extremes of a certain class of Gaussian processes". With x² = 2η·w^ν,
//
//	P{backlog > w} ~ K·x^(1/H − 2)·exp(−x²/2),   K = P / (2^(1/(2H))·√(H·(1 − H))).
//
// P is Pickands's constant, which has no closed form. 1/Γ(1/(2H)) is exact at H = 0.5 and within a few percent above.
func (g gaussian) backlog(p float64) float64 {
	h := g.h
	k := 1 / math.Gamma(1/(2*h)) / (math.Exp2(1/(2*h)) * math.Sqrt(h*(1-h)))
	exponent := -math.Log(p) // x²/2
	for range 5 {            // it depends on itself only through a logarithm
		x := math.Sqrt(2 * max(exponent, 0.5))
		exponent = math.Log(k * math.Pow(x, 1/h-2) / p)
	}
	law := g.law()
	return math.Pow(max(exponent, 0)/law.Eta, 1/law.Nu)
}

// timeScale returns how long the burst most likely lasts that takes the backlog to a level: H·w / ((1 − H)·(c − m)).
func (g gaussian) timeScale(level float64) float64 { return g.h * level / ((1 - g.h) * g.spare) }

// typical is the probability at whose time scale the law as a whole is tested.
const typical = 1e-4

// Law returns the queue's tail by Norros's formula, or a [*fit.UnfitError] that says why that does not apply.
func (s Slope) Law(q Queue) (tail.WB, error) {
	if err := s.applies(q, typical); err != nil {
		return tail.WB{}, err
	}
	return s.model(q, s.H).law(), nil
}

const (
	// maxH keeps the formulas from their pole. At H = 0.95 the backlog grows as the tenth power of the variance.
	maxH = 0.95
	// maxHError is the largest standard error of H that is of any use.
	maxHError = 0.025
	// notBelowHalf is how far a slope may lie below H = 0.5 beyond its error, and still count as 0.5.
	notBelowHalf = 0.03
)

// applies returns why the formulas do not hold for the level that is exceeded for a part p of the time, or nil.
func (s Slope) applies(q Queue, p float64) error {
	margin := z95 * s.HError
	testable := s.testable()
	switch {
	case q.Mean >= q.Rate:
		return unfit("without a load below 1 the queue has no steady tail")
	case !s.Straight:
		return unfit("the arrivals' variance grows by no single power of the time scale")
	case s.H+margin >= maxH:
		return unfit("the arrivals' slope gives H = %.2f ± %.2f, which may be that of a rate without a steady mean",
			s.H, margin)
	case s.H+margin < 0.5-notBelowHalf:
		return unfit("the arrivals' slope gives H = %.2f, so they are more even than the formula takes them to be", s.H)
	case s.HError > maxHError || len(testable) == 0:
		return unfit("the arrivals' slope is straight only from %s up, and the trace is too short to measure it there",
			units.Seconds(s.octaves[s.first].Seconds))
	}
	g := s.model(q, s.H)
	scale := g.timeScale(g.backlog(p))
	if scale < testable[0].Seconds {
		return unfit("the queue builds up within %s, and the arrivals' slope is straight only from %s up",
			units.Seconds(scale), units.Seconds(testable[0].Seconds))
	}
	nearest := testable[min(int(math.Log2(scale/testable[0].Seconds)), len(testable)-1)]
	if !nearest.nearGaussian() {
		return unfit("the bytes in %s are far from Gaussian, with a skewness of %.2g and an excess kurtosis of %.2g",
			units.Seconds(nearest.Seconds), nearest.Skewness, nearest.Kurtosis)
	}
	return nil
}

// Backlog returns the level that is exceeded for a part p of the time, from a trace of some seconds.
// The error is a [*fit.UnfitError].
//
// The interval takes in the errors of the line's slope and height, and that of the trace's mean rate.
// With long memory the last is the largest, since the mean of n values is only good to n^(H − 1).
func (s Slope) Backlog(q Queue, seconds, p float64) (fit.Estimate, error) {
	if err := s.applies(q, p); err != nil {
		return fit.Estimate{}, err
	}
	g := s.model(q, s.H)
	value := g.backlog(p)
	// The line is trusted beyond the trace for half as many octaves as it was seen to be straight.
	reach := seconds * math.Exp2(float64(len(s.octaves)-s.first)/2)
	if scale := g.timeScale(value); scale > reach {
		return fit.Estimate{}, unfit("such a backlog builds up over %s, far longer than the trace",
			units.Seconds(scale))
	}
	meanError := z95 * math.Sqrt(g.variance) * math.Pow(seconds, g.h-1)
	if meanError >= g.spare {
		return fit.Estimate{}, unfit("the trace's mean rate is too uncertain to tell that the link can carry it")
	}

	// Each error by itself moves the logarithm of the backlog. The moves add up as independent ones do.
	moves := func(sign float64) float64 {
		steeper := s.model(q, s.H+sign*z95*s.HError)
		wider, busier := g, g
		wider.variance *= math.Exp(sign * z95 * s.logEnergyError)
		busier.spare -= sign * meanError
		squares := formulaError * formulaError
		for _, other := range []gaussian{steeper, wider, busier} {
			squares += math.Pow(math.Log(other.backlog(p)/value), 2)
		}
		return math.Sqrt(squares)
	}
	estimate := fit.Estimate{Value: value, Low: value / math.Exp(moves(-1)), High: value * math.Exp(moves(1))}
	estimate.Rough = s.Nu().Rough
	return estimate, nil
}

// formulaError is the logarithm of the factor by which the formula may be off for traffic that is only near Gaussian.
const formulaError = 0.25
