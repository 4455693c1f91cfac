package fit

import "math"

// minimise returns where f is least in [low, high]. A scan finds the best of
// several valleys, and golden sections its bottom. An end of the range is returned exactly.
func minimise(f func(float64) float64, low, high float64, scan int, precision float64) float64 {
	step := (high - low) / float64(scan)
	best, least := high, f(high)
	for i := range scan {
		x := low + float64(i)*step
		if y := f(x); y < least {
			best, least = x, y
		}
	}
	const golden = math.Phi - 1
	a, b := max(best-step, low), min(best+step, high)
	left, right := b-golden*(b-a), a+golden*(b-a)
	atLeft, atRight := f(left), f(right)
	for b-a > precision*(high-low) {
		if atLeft < atRight {
			b, right, atRight = right, left, atLeft
			left = b - golden*(b-a)
			atLeft = f(left)
		} else {
			a, left, atLeft = left, right, atRight
			right = a + golden*(b-a)
			atRight = f(right)
		}
	}
	if atLeft < least && a > low && b < high {
		return left
	}
	return best
}
