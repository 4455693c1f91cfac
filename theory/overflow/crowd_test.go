package overflow_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// The variance n·r²·p·(1 − p) is four times (r·(1 − p))² at n = 4·(1 − p)/p, which is 36 here.
func TestSourcesAreNoisyFromACertainNumberOn(t *testing.T) {
	for n, want := range map[int]bool{35: false, 37: true} {
		if got := overflow.Noisy([]overflow.Class{{Source: source(0.1, 1.5, 3), Count: n}}); got != want {
			t.Errorf("%d sources are noisy: %v, want %v", n, got, want)
		}
	}
}

// The input of very many sources is Gaussian. With exponential periods, its variance has a closed form.
func TestACrowdOfExponentialSourcesIsGaussian(t *testing.T) {
	const n, p, spare, buffer = 100_000, 0.01, 100, 30
	s := theory.Source{Peak: 1, Active: tail.Exponential{Scale: 1}, Idle: tail.Exponential{Scale: (1 - p) / p}}
	const switching = 1 / (1 - p) // the covariance falls as exp(−switching·lag)
	var want float64
	for length := 0.01; length < 100; length *= 1.01 {
		variance := 2 * n * p * (1 - p) * (switching*length + math.Expm1(-switching*length)) / (switching * switching)
		want = max(want, distuv.UnitNormal.Survival((buffer+spare*length)/math.Sqrt(variance)))
	}
	got, _ := overflow.Crowd([]overflow.Class{{Source: s, Count: n}}, n*p+spare, buffer)
	testenv.Near(t, "ln overflow", math.Log(got), math.Log(want), 0.02*math.Abs(math.Log(want)))
}
