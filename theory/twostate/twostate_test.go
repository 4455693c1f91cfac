package twostate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/twostate"
)

// mixture returns a queue of the paper's tables, given the shape of X, the load ρ and EY.
func mixture(shape, load, low float64) twostate.Queue {
	return twostate.Queue{
		Fill:  1,
		Drain: 1 / (load * low),
		High:  tail.ParetoMixture{Shape: shape, Average: 1},
		Low:   tail.Exponential{Scale: low},
	}
}

// toTheDigit allows half a unit of the last digit printed, inclusive.
func toTheDigit(t *testing.T, what string, got float64, printed string) {
	t.Helper()
	want, err := strconv.ParseFloat(printed, 64)
	testenv.Must(t, err)
	digits, exponent, _ := strings.Cut(printed, "e")
	power, _ := strconv.Atoi(exponent) // 0 without an exponent
	_, decimals, _ := strings.Cut(digits, ".")
	testenv.Near(t, what, got, want, 0.5*math.Pow10(power-len(decimals))*(1+1e-9))
}

// The figures are those of Choudhury and Whitt's Tables 1 and 2, with one misprint corrected: .294e-3 at 20.
func TestThePapersTables(t *testing.T) {
	levels := []float64{0, 10, 20, 30, 40, 50, 100, 200, 300, 400, 500, 1000, 2000, 3000, 4000, 5000}
	for _, c := range []struct {
		queue            twostate.Queue
		exact, asymptote string
	}{
		{
			mixture(2, 0.8, 1),
			".900 .315 .175 .115 .0825 .0634 .0278 .0127 .00816 " +
				".00600 .00475 .00232 .00114 .000758 .000567 .000453",
			".225 .113 .0750 .0563 .0450 .0225 .0113 .00750 .00563 .00450 .00225 .00113 .000750 .000563 .000450",
		},
		{
			mixture(2, 0.8, 1000),
			".800 .280 .156 .102 .0734 .0564 .0247 .0113 .00725 " +
				".00534 .00422 .00206 .00102 .000674 .000504 .000403",
			".200 .100 .0667 .0500 .0400 .0200 .0100 .00667 .00500 .00400 .00200 .00100 .000667 .000500 .000400",
		},
		{
			mixture(2, 0.3, 1),
			".650 .0513 .0249 .0163 .0121 .00963 .00474 .00235 .00156 " +
				".00117 .000934 .000466 .000233 .000155 .000116 .0000929",
			".0464 .0232 .0155 .0116 .00929 .00464 .00232 .00155 .00116 " +
				".000929 .000464 .000232 .000155 .000116 .0000929",
		},
		{
			mixture(4, 0.8, 1),
			".900 .153 .295e-1 .616e-2 .144e-2 .405e-3 .163e-4 .166e-5 .465e-6 .191e-6 .964e-7 .117e-7 .144e-8",
			".114e-1 .142e-2 .422e-3 .178e-3 .911e-4 .114e-4 .142e-5 .422e-6 .178e-6 .911e-7 .114e-7 .142e-8",
		},
		{
			mixture(4, 0.3, 1),
			".650 .405e-2 .370e-3 .992e-4 .402e-4 .201e-4 .243e-5 .298e-6 .879e-7 " +
				".370e-7 .189e-7 .236e-8 .294e-9",
			".235e-2 .294e-3 .871e-4 .367e-4 .188e-4 .235e-5 .294e-6 .871e-7 .367e-7 .188e-7 .235e-8 .294e-9",
		},
	} {
		exact, err := c.queue.Exact()
		testenv.Must(t, err)
		asymptote, err := c.queue.Asymptote()
		testenv.Must(t, err)
		for i, printed := range strings.Fields(c.exact) {
			toTheDigit(t, fmt.Sprint(c.queue, " at ", levels[i]), exact(levels[i]), printed)
		}
		for i, printed := range strings.Fields(c.asymptote) {
			x := levels[i+1] // the tables have no asymptote at 0
			toTheDigit(t, fmt.Sprint("the asymptote of ", c.queue, " at ", x), asymptote(x), printed)
		}
	}
}

// The paper's constant 2.001 is 2.0004995 rounded twice.
func TestToFiveDigits(t *testing.T) {
	for want, queue := range map[string]twostate.Queue{
		"0.31532 0.027817 2.3169e-3 2.25":    mixture(2, 0.8, 1),
		"0.28035 0.024732 2.0600e-3 2.0005":  mixture(2, 0.8, 1000),
		"0.051333 4.7418e-3 4.6572e-4 0.464": mixture(2, 0.3, 1),
		"0.15287 1.6305e-5 1.1709e-8 11.39":  mixture(4, 0.8, 1),
		"4.0534e-3 2.4254e-6 2.3573e-9 2.35": mixture(4, 0.3, 1),
	} {
		exact, _ := queue.Exact()
		asymptote, _ := queue.Asymptote()
		for i, got := range []float64{exact(10), exact(100), exact(1000), asymptote(1)} {
			toTheDigit(t, fmt.Sprint(queue), got, strings.Fields(want)[i])
		}
	}
}

// A Weibull law of shape 1 is exponential, but takes the general way.
func TestTheGeneralSolutionAgreesWithPollaczekKhinchine(t *testing.T) {
	for _, high := range []tail.Law{
		tail.ParetoMixture{Shape: 2, Average: 1},
		tail.Pareto{Shape: 1.5, Min: 1. / 3},
		tail.Exponential{Scale: 1},
	} {
		queue := twostate.Queue{Fill: 2, Drain: 1, High: high, Low: tail.Exponential{Scale: 3}}
		want, _ := queue.Exact()
		queue.Low = tail.Weibull{Shape: 1, Scale: 3}
		got, err := queue.Exact()
		testenv.Must(t, err)
		for _, x := range []float64{0.1, 3, 50, 1e4} {
			if want(x) > 1e-6 {
				testenv.Near(t, fmt.Sprint(high, " at ", x), got(x), want(x), 1e-3*want(x))
			}
		}
	}
}

func TestAnyPeriodsAgreeWithASimulation(t *testing.T) {
	for _, q := range []twostate.Queue{
		{Fill: 1, Drain: 1, High: tail.Pareto{Shape: 3.5, Min: 1}, Low: tail.Pareto{Shape: 2.5, Min: 1.5}},
		{Fill: 2, Drain: 1, High: tail.Lognormal{Median: 0.5, Sigma: 0.8}, Low: tail.Weibull{Shape: 0.6, Scale: 2}},
		{Fill: 1, Drain: 3, High: tail.Weibull{Shape: 0.7, Scale: 1}, Low: tail.Lognormal{Median: 0.7, Sigma: 0.3}},
		{Fill: 1, Drain: 1, High: tail.Weibull{Shape: 2, Scale: 1}, Low: tail.ParetoMixture{Shape: 3, Average: 1.5}},
	} {
		exact, err := q.Exact()
		testenv.Must(t, err)
		lower, _ := q.Lower()
		levels := []float64{0, 0.5, 2.5, 5}
		above := make([]float64, len(levels))
		rng := rand.New(rand.NewPCG(1, 2))
		var backlog, seconds float64
		for range 1_500_000 {
			high, low := q.High.Draw(rng), q.Low.Draw(rng)
			top := backlog + q.Fill*high
			for i, x := range levels {
				above[i] += min(max(top-x, 0)/q.Fill, high) + min(max(top-x, 0)/q.Drain, low)
			}
			backlog = max(top-q.Drain*low, 0)
			seconds += high + low
		}
		for i, x := range levels {
			testenv.Near(t, fmt.Sprint(q, " at ", x), exact(x), above[i]/seconds, 0.003)
			if lower(x) > exact(x) {
				t.Errorf("%v: the lower bound at %v is above the tail", q, x)
			}
		}
	}
}

// The queue fills for a quarter of the time, and needs 3 seconds of that to pass 6.
func TestTheLowerBoundCountsTheTimeToFill(t *testing.T) {
	queue := twostate.Queue{Fill: 2, Drain: 1, High: tail.Exponential{Scale: 1}, Low: tail.Exponential{Scale: 3}}
	lower, err := queue.Lower()
	testenv.Must(t, err)
	testenv.Near(t, "at 6", lower(6), 0.25*math.Exp(-3), 1e-15)
}

// For ten seconds the input is twice the service rate, so the backlog of even fluid grows by 10 B a second. Packets
// can be one bin's service below that. They are surely above 30 B once the fluid has passed 40 B, after 4 seconds.
func TestRunsAllowForPacketsWithinABin(t *testing.T) {
	runs := twostate.NewRuns(10, 1)
	runs.Add(20, 4)
	runs.Add(20, 6)
	runs.Add(0, 1)
	testenv.Near(t, "seconds above 30 B", runs.SecondsAbove(30), 6, 0)
	testenv.Near(t, "seconds above 90 B", runs.SecondsAbove(90), 0, 0)
}
