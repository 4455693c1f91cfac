package bounds

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// WBB is Weibull-bounded burstiness. It says of the arrivals A in any interval from s to t that
//
//	P{A(s,t) > Rate·(t−s) + w} ≤ C·exp(−μ·w^ν),
//
// with μ as the bound's Eta.
type WBB struct {
	Rate float64 // ρ
	tail.WB
}

// Burstiness returns what a queue's bound at a service rate says of its arrivals. By Theorem 3.1 (i), they are WBB
// with that rate and the same bound.
func Burstiness(queue tail.WB, rate float64) WBB { return WBB{Rate: rate, WB: queue} }

// Queue bounds the tail of the arrivals' queue at a service rate γ above ρ. A backlog above w needs a burst in one
// of the last τ, 2τ, 3τ, … seconds, so for any τ with γτ ≤ w
//
//	P{backlog > w} ≤ Σ C·exp(−μ·(w − γτ + k·(γ−ρ)·τ)^ν), over k ≥ 1.
//
// Queue takes the best τ. It does not use the WB(C, μ/2, ν) of Theorem 3.1 (ii), whose proof treats a random time
// as fixed.
func (a WBB) Queue(rate float64) (theory.Tail, error) {
	if !(rate > a.Rate) {
		return nil, theory.Unmet("the service rate is not above the arrivals' upper rate ρ")
	}
	return func(w float64) float64 { return min(a.leastSum(w, rate), 1) }, nil
}

// leastSum searches ln(γτ/w) on ever finer grids around the best point so far. The sum has one valley, and any τ
// gives a true bound, so the search need not be precise.
func (a WBB) leastSum(w, rate float64) float64 {
	least := math.Inf(1)
	if !(w > 0) {
		return least
	}
	centre, best := -16.0, 0.0
	for reach := 16.0; reach > 1e-3; reach /= 4 {
		for k := -4.0; k <= 4; k++ {
			logFraction := centre + k*reach/4
			if logFraction > 0 {
				break
			}
			served := w * math.Exp(logFraction) // γτ
			if sum := a.sum(w-served, served*(1-a.Rate/rate)); sum < least {
				least, best = sum, logFraction
			}
		}
		centre = best
	}
	return least
}

// sum returns Σ bound(from + k·step) over k ≥ 1, or slightly more. It adds the first terms one by one, and takes
// an integral for the rest. The bound is convex, so each term is at most its mean over the step around it.
func (a WBB) sum(from, step float64) (sum float64) {
	const added = 8
	for k := 1.0; k <= added; k++ {
		sum += a.At(from + k*step)
	}
	// From x on, ∫ C·exp(−μ·w^ν) dw = C·Γ(1 + 1/ν)·μ^(−1/ν)·Q(1/ν, μ·x^ν), with the incomplete gamma function Q.
	logGamma, _ := math.Lgamma(1 + 1/a.Nu)
	fromZero := math.Exp(math.Log(a.C/step) + logGamma - math.Log(a.Eta)/a.Nu)
	x := from + (added+0.5)*step
	return sum + fromZero*mathext.GammaIncRegComp(1/a.Nu, min(a.Eta*math.Pow(x, a.Nu), huge))
}

// QueueWB returns a Weibull bound that covers [WBB.Queue]. It has the same ν, and η = 0.8·μ.
func (a WBB) QueueWB(rate float64) (tail.WB, error) {
	queue, err := a.Queue(rate)
	if err != nil {
		return tail.WB{}, err
	}
	bound := tail.WB{C: 1, Eta: 0.8 * a.Eta, Nu: a.Nu}
	// C is the largest ratio of the queue's tail to exp(−η·w^ν). The exponent goes in steps, and the tail is taken at
	// the start of each, so that the whole step is covered. The ratio falls for good long before the exponent is 600.
	const step = 0.25
	for exponent := step; exponent < 600; exponent += step {
		w := math.Pow((exponent-step)/bound.Eta, 1/a.Nu)
		bound.C = max(bound.C, queue(w)*math.Exp(exponent))
	}
	return bound, nil
}
