package bounds

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// WBB is Weibull-bounded burstiness: P{A(s,t) > Rate·(t−s) + w} ≤ C·exp(−μ·w^ν), with μ as the bound's Eta.
type WBB struct {
	Rate float64 // ρ
	tail.WB
}

// Burstiness returns what a queue's bound at a service rate says of its arrivals: Theorem 3.1 (i).
func Burstiness(queue tail.WB, rate float64) WBB { return WBB{rate, queue} }

// Queue bounds the tail of the arrivals' queue at a higher rate. It looks back in steps of
// the best length and adds up; the paper's WB(C, μ/2, ν) treats a random time as fixed.
func (a WBB) Queue(rate float64) (theory.Tail, error) {
	if !(rate > a.Rate) {
		return nil, theory.Unmet("the service rate is not above the arrivals' upper rate ρ")
	}
	return func(w float64) float64 {
		// The sum has one valley in the step γτ, which is at most w. Any step gives a bound.
		least, best := math.Inf(1), 0.0
		for width, centre := 16.0, -16.0; width > 1e-3; width, centre = width/4, best {
			for k := -4.0; k <= 4; k++ {
				if logPart := centre + k*width/4; logPart <= 0 && w > 0 {
					step := w * math.Exp(logPart)
					if sum := a.sum(w-step, step*(1-a.Rate/rate)); sum < least {
						least, best = sum, logPart
					}
				}
			}
		}
		return min(least, 1)
	}, nil
}

// sum returns Σ bound(from + k·step) over k ≥ 1, or a trifle more: the terms are convex, so each far one is at most the mean around it.
func (a WBB) sum(from, step float64) (sum float64) {
	const added = 8
	for k := 1.0; k <= added; k++ {
		sum += a.At(from + k*step)
	}
	logGamma, _ := math.Lgamma(1 + 1/a.Nu)
	whole := math.Exp(math.Log(a.C/step) + logGamma - math.Log(a.Eta)/a.Nu)
	return sum + whole*mathext.GammaIncRegComp(1/a.Nu, min(a.Eta*math.Pow(from+(added+0.5)*step, a.Nu), 1e300))
}

// QueueWB returns a Weibull bound of the same ν that covers [WBB.Queue], at the price of a fifth of μ.
func (a WBB) QueueWB(rate float64) (tail.WB, error) {
	queue, err := a.Queue(rate)
	if err != nil {
		return tail.WB{}, err
	}
	law := tail.WB{C: 1, Eta: 0.8 * a.Eta, Nu: a.Nu}
	// The queue's bound over this one falls for good long before the exponent is 600.
	const step = 0.25
	for exponent := step; exponent < 600; exponent += step {
		law.C = max(law.C, queue(math.Pow((exponent-step)/law.Eta, 1/a.Nu))*math.Exp(exponent))
	}
	return law, nil
}
