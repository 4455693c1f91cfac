package fluid

import "math"

// forever is a number of seconds that no run reaches, but that is still finite.
const forever = 1e300

// atLeastZero is max(x, 0) for an x that is seldom negative, without the built-in's costly care for NaN.
func atLeastZero(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// isAmount reports whether x is finite and not negative.
func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

func unlimitedIfZero(size float64) float64 {
	if size == 0 {
		return math.Inf(1)
	}
	return size
}
