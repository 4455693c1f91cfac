package manysources_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/manysources"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// classes returns those of examples/papers/region-1.yaml, with other units for a byte and a second.
func classes(size, time float64) []theory.Source {
	source := func(peak, shape, idle float64) theory.Source {
		return theory.Source{
			Peak:   peak * size / time,
			Active: tail.Pareto{Shape: shape, Min: time},
			Idle:   tail.Exponential{Scale: idle * time},
		}
	}
	return []theory.Source{source(13, 1.9, 24.277777778), source(5, 1.7, 5.666666667)}
}

func link(rate, level float64) *manysources.Link {
	return manysources.New(rate, level, classes(1, 1), manysources.Background{})
}

// The figures were computed independently, to two digits, from the renewal equations on a time grid of 0.5 s.
func TestTheFiguresAreThoseOfTheRenewalEquationsInAnyUnits(t *testing.T) {
	for _, c := range []struct {
		rate               float64
		counts             []int
		estimate, cautious float64
	}{
		{40, []int{16, 0}, 1.0e-5, 1.1e-4},
		{65, []int{32, 0}, 6.0e-6, 6.6e-5},
		{130, []int{86, 0}, 6.1e-5, 5.9e-4},
		{130, []int{78, 0}, 5.0e-6, 5.6e-5},
		{23.02, []int{0, 10}, 1.8e-5, 1.8e-4},
		{23.02, []int{2, 6}, 6.2e-5, 6.0e-4},
		{23.02, []int{4, 3}, 3.7e-5, 3.7e-4},
	} {
		r := link(c.rate, 570).At(c.counts)
		name := fmt.Sprint(c.rate, c.counts)
		t.Log(name, r.Estimate(), r.Cautious())
		testenv.Near(t, name+" estimate", r.Estimate().Overflow, c.estimate, 0.1*c.estimate)
		testenv.Near(t, name+" cautious", r.Cautious().Overflow, c.cautious, 0.1*c.cautious)

		const size, time = 1e6, 1e-6
		scaled := manysources.New(c.rate*size/time, 570*size, classes(size, time), manysources.Background{})
		testenv.Near(t, name+" in other units", scaled.At(c.counts).Exponent, r.Exponent, 1e-6)
	}
}

// Without a buffer, J is n times the relative entropy of the part of the sources that fills the link.
func TestATinyBufferGivesChernoffsBoundOnABinomial(t *testing.T) {
	const p, needed = 0.08, 0.1
	entropy := needed*math.Log(needed/p) + (1-needed)*math.Log((1-needed)/(1-p))
	for _, n := range []int{100, 10_000} {
		want := float64(n) * entropy
		got := link(13*needed*float64(n), 1e-9).At([]int{n, 0}).Exponent
		testenv.Near(t, fmt.Sprint(n, " sources"), got, want, 2e-3*want)
	}
}

// For Poisson packets, J is θ·B, where θ solves rate·(exp(θ·L) − 1)/L = θ·c.
func TestPoissonPacketsDecayAtLundbergsRate(t *testing.T) {
	const theta, packet, level = 1e-3, 500.0, 20_000
	rate := math.Expm1(theta*packet) / (theta * packet)
	background := manysources.Background{Constant: 5, Poisson: []manysources.Poisson{{Rate: 1, Packet: packet}}}
	r := manysources.New(rate+5, level, classes(1, 1), background).At([]int{0, 0})
	testenv.Near(t, "J", r.Exponent, theta*level, 0.01)
}

// In a large buffer, n exponential sources decay at θ = n·(1/(on·(n·r − c)) − 1/(off·c)).
func TestBackgroundSourcesDecayAtTheirEffectiveBandwidth(t *testing.T) {
	const n, on, off, rate, level = 10, 1.0, 3.0, 4.0, 1000
	s := theory.Source{Peak: 1, Active: tail.Exponential{Scale: on}, Idle: tail.Exponential{Scale: off}}
	background := manysources.Background{OnOff: []overflow.Class{{Source: s, Count: n}}}
	want := level * n * (1/(on*(n-rate)) - 1/(off*rate))
	testenv.Near(t, "J", manysources.New(rate, level, nil, background).At(nil).Exponent, want, 2e-3*want)
}

func TestMoreSourcesOrLessBufferNeverOverflowLess(t *testing.T) {
	previous := make([]float64, 125)
	for _, level := range []float64{1e12, 1e8, 1e4, 1, 1e-4} {
		l := link(130, level)
		for n := range previous {
			r := l.At([]int{n, 0})
			got := r.Cautious().Overflow
			if !(got >= previous[n] && got >= previous[max(n-1, 0)] && got <= 1) || r.Imprecise {
				t.Errorf("level %g, %d sources: %+v", level, n, r)
			}
			previous[n] = got
		}
	}
}

func TestTheEndsOfTheRange(t *testing.T) {
	l := link(130, 570)
	for n, want := range map[int]float64{0: 0, 10: 0, 126: 1} {
		r := l.At([]int{n, 0})
		figures := manysources.Figures{Overflow: want, Loss: want}
		if r.Cautious() != figures || r.Estimate() != figures {
			t.Errorf("%d sources: %v and %v, want %v", n, r.Cautious(), r.Estimate(), figures)
		}
	}
}

// Without a buffer, one source loses the part (r − c)/r of its bytes, however seldom it is active.
func TestARareSourceLosesMoreThanItOverflows(t *testing.T) {
	s := theory.Source{Peak: 100, Active: tail.Pareto{Shape: 2, Min: 1}, Idle: tail.Exponential{Scale: 1e6}}
	for _, rate := range []float64{10, 50, 99} {
		r := manysources.New(rate, 1e-6, []theory.Source{s}, manysources.Background{}).At([]int{1})
		if lost := 1 - rate/s.Peak; r.Cautious().Loss < lost {
			t.Errorf("at the rate %g, %g is lost, and the cautious figures are %+v", rate, lost, r.Cautious())
		}
	}
}

// Fast bursts of a light tail hardly matter to a large buffer, however high their peak.
func TestShortBurstsBesideSlowSourcesCountByAboutTheirMean(t *testing.T) {
	counts := []int{60, 0}
	for _, active := range []tail.Law{tail.Constant{Value: 1e-3}, tail.Weibull{Shape: 2, Scale: 1e-3}} {
		bursts := theory.Source{Peak: 200, Active: active, Idle: tail.Pareto{Shape: 3, Min: 0.01}}
		background := manysources.Background{OnOff: []overflow.Class{{Source: bursts, Count: 1}}}
		got := manysources.New(130, 570, classes(1, 1), background).At(counts)
		want := link(130-bursts.Mean(), 570).At(counts)
		testenv.Near(t, fmt.Sprintf("J beside %T", active), got.Exponent, want.Exponent, 0.05)
	}
}
