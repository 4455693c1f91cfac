package overflow

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Crowd estimates the overflow that the asymptote leaves out, which comes from many sources that are active for a
// short time. It is the largest chance, over all lengths t, that the input in a time t exceeds the link's service by
// the buffer's size. That chance is taken in two ways: from a Gaussian sum, and from the sources of one class that are
// active throughout. The second result is the rate of loss that goes with it.
//
// The estimate is rough, and errs low. Where it is above the asymptote, the buffer is too small for the asymptote.
func Crowd(classes []Class, rate, buffer float64) (overflow, loss float64) {
	spare, peakExcess := rate, -rate
	for _, c := range classes {
		spare -= float64(c.Count) * c.Mean()
		peakExcess += float64(c.Count) * c.Peak
	}
	if peakExcess <= 0 || spare <= 0 {
		return 0, 0
	}
	// The input in a time t has the variance 2·∫ (t − s)·cov(s) ds = 2·(t·∫ cov(s) ds − ∫ s·cov(s) ds), from 0 to t.
	// Both integrals grow along with t, by the midpoint rule.
	var integral, moment, previous float64
	for t := buffer / peakExcess / 16; t < 100*buffer/spare; t *= 1.2 {
		middle := (previous + t) / 2
		cov := covariance(classes, middle)
		integral += cov * (t - previous)
		moment += cov * middle * (t - previous)
		previous = t

		excess := buffer / t // the rate above the link's that fills the buffer in this time
		if excess > peakExcess {
			continue
		}
		variance := 2 * (t*integral - moment)
		chance := math.Erfc((buffer+spare*t)/math.Sqrt(2*variance)) / 2
		for _, c := range classes {
			chance = max(chance, chanceOfSurge(c, spare+excess, t))
		}
		overflow = max(overflow, chance)
		// Once the buffer is full the excess is lost, and that goes on for about as long as the filling took.
		loss = max(loss, chance*excess)
	}
	return overflow, loss
}

// covariance returns about the covariance of the input's rate at a lag: Σ n·p·(r − ρ)²·P{τʳ > lag}.
func covariance(classes []Class, lag float64) (sum float64) {
	for _, c := range classes {
		size := jump(c.Source)
		sum += float64(c.Count) * c.Activity() * size * size * c.Active.Residual(lag)
	}
	return sum
}

// chanceOfSurge returns the chance that a class sends more than its mean rate by surge for a time t, because enough
// of its sources are active throughout.
func chanceOfSurge(c Class, surge, t float64) float64 {
	n, p := float64(c.Count), c.Activity()
	throughout := p * c.Active.Residual(t)
	otherRate := c.Peak * (p - throughout) / (1 - throughout) // the mean rate of a source that is not active throughout
	needed := math.Ceil((surge + n*(c.Mean()-otherRate)) / (c.Peak - otherRate))
	if needed <= n {
		return mathext.RegIncBeta(needed, n-needed+1, throughout) // the binomial chance of at least so many
	}
	return 0
}

// Crowded reports whether an asymptote is out of its range, given the overflow that [Crowd] finds. It is if that
// overflow is more than three times its own, or if its own is above 1.
func (a Asymptote) Crowded(crowd float64) bool { return crowd > 3*a.Overflow() || a.LogOverflow > 0 }

// Noisy reports whether the standard deviation of the input's rate is more than twice what any one stuck source adds.
// The asymptote takes all other sources at their mean rate, and can then be too low by orders of magnitude.
func Noisy(classes []Class) bool {
	var variance, largestJump float64
	for _, c := range classes {
		variance += float64(c.Count) * c.Mean() * jump(c.Source) // n·r²·p·(1 − p)
		if c.Count > 0 {
			largestJump = max(largestJump, jump(c.Source))
		}
	}
	return variance > 4*largestJump*largestJump
}
