package overflow

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Crowd estimates the overflow that the asymptote leaves out: that of more sources than are needed, for a shorter time. It
// is the largest chance, over all lengths t, that the input in t exceeds the link's service by the buffer, either as a
// Gaussian sum or through the sources of one class that are active throughout. It is rough, and errs low. Where it is
// above the asymptote, the buffer is too small for that. The second result is the rate of loss that goes with it.
func Crowd(classes []Class, rate, buffer float64) (overflow, loss float64) {
	spare, peak := rate, -rate
	for _, c := range classes {
		spare, peak = spare-float64(c.Count)*c.Mean(), peak+float64(c.Count)*c.Peak
	}
	if peak <= 0 || spare <= 0 {
		return 0, 0
	}
	// The input's covariance at the lag s is about Σ n·r²·p·(1−p)²·P{τʳ > s}. Its integrals give the variance over t.
	var plain, moment, before float64
	for t := buffer / peak / 16; t < 100*buffer/spare; before, t = t, t*1.2 {
		var covariance, chance float64
		excess, middle := buffer/t, (before+t)/2
		for _, c := range classes {
			n, p, jump := float64(c.Count), c.Activity(), c.Peak-c.Mean()
			covariance += n * p * jump * jump * c.Active.Residual(middle)
			through := p * c.Active.Residual(t)
			others := c.Peak * (p - through) / (1 - through) // the mean rate of a source that is not active throughout
			if stuck := math.Ceil((spare + excess + n*(c.Mean()-others)) / (c.Peak - others)); stuck <= n {
				chance = max(chance, mathext.RegIncBeta(stuck, n-stuck+1, through))
			}
		}
		plain, moment = plain+covariance*(t-before), moment+covariance*middle*(t-before)
		if excess <= peak {
			chance = max(chance, math.Erfc((buffer+spare*t)/math.Sqrt(4*(t*plain-moment)))/2)
			// The excess is lost once the buffer is full, which takes about as long as the rest of the period lasts.
			overflow, loss = max(overflow, chance), max(loss, chance*excess)
		}
	}
	return overflow, loss
}

// Crowded reports whether an asymptote is out of its range, given what [Crowd] finds.
func (a Asymptote) Crowded(crowd float64) bool { return crowd > 3*a.Overflow() || a.LogOverflow > 0 }

// Noisy reports whether the sum of the sources swings by more than twice what any one adds. The asymptote
// takes those that are not stuck at their mean, and can then be too low by orders of magnitude.
func Noisy(classes []Class) bool {
	var variance, jump float64
	for _, c := range classes {
		if variance += float64(c.Count) * c.Mean() * (c.Peak - c.Mean()); c.Count > 0 {
			jump = max(jump, c.Peak-c.Mean())
		}
	}
	return variance > 4*jump*jump
}
