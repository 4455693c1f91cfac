package fit

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// minimise returns where f is least in [low, high], to within the given fraction of that range. It first scans
// the range in even steps, since f may have several valleys, and then narrows the best one by golden sections.
// If f is least at an end of the range, that end is returned exactly. (Gonum's optimisers take no range.)
func minimise(f func(float64) float64, low, high float64, scanSteps int, precision float64) float64 {
	step := (high - low) / float64(scanSteps)
	best, least := high, f(high)
	for i := range scanSteps {
		x := low + float64(i)*step
		if y := f(x); y < least {
			best, least = x, y
		}
	}

	// The minimum lies in [a, b], and left < right are the two points inside at which f is known.
	const golden = math.Phi - 1
	a, b := max(best-step, low), min(best+step, high)
	left, right := b-golden*(b-a), a+golden*(b-a)
	atLeft, atRight := f(left), f(right)
	for b-a > precision*(high-low) {
		if atLeft < atRight {
			b = right
			right, atRight = left, atLeft
			left = b - golden*(b-a)
			atLeft = f(left)
		} else {
			a = left
			left, atLeft = right, atRight
			right = a + golden*(b-a)
			atRight = f(right)
		}
	}
	if atLeft < least && a > low && b < high {
		return left
	}
	return best
}

// line is a straight line fitted by least squares.
type line struct {
	intercept, slope float64
	squaredError     float64 // the sum of the squared residuals
}

func fitLine(x, y []float64) line {
	var l line
	l.intercept, l.slope = stat.LinearRegression(x, y, nil, false)
	for i := range x {
		residual := y[i] - l.intercept - l.slope*x[i]
		l.squaredError += residual * residual
	}
	return l
}
