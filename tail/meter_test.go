package tail

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBinsEndAtTheirLevels(t *testing.T) {
	for k := -400; k < 500; k++ {
		at := level(k)
		if want := math.Exp2(float64(k) / 8); math.Abs(at/want-1) > 1e-15 {
			t.Fatalf("level(%d) = %v, want %v", k, at, want)
		}
		for _, c := range []struct {
			x    float64
			want int
		}{{math.Nextafter(at, 0), k - 1}, {at, k}, {at * 1.03, k}, {at * 1.06, k}, {at * 1.09, k}} {
			if got := bitsOf(c.x).index(); got != c.want {
				t.Fatalf("the index of %v is %d, want %d", c.x, got, c.want)
			}
		}
	}
	for x, want := range map[float64]float64{-1e-12: 0, 0: 0, 64: 0, 64.001: 64, 1024: level(79), 1025: 1024} {
		if got := LevelBelow(x); got != want {
			t.Errorf("LevelBelow(%v) = %v, want %v", x, got, want)
		}
	}
	if got := LevelBelow(math.Copysign(0, -1)); got != 0 {
		t.Errorf("LevelBelow(-0) = %v", got)
	}
}

func TestMovesBendsAndHoldsGiveTheTimeAboveEachLevel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var moved, bent Meter
	moved.Track()
	bent.Track()
	type piece struct{ high, low, seconds float64 }
	pieces := make([]piece, 500)
	for i := range pieces {
		from, to, seconds := math.Exp(14*rng.Float64()), math.Exp(14*rng.Float64()), rng.Float64()
		high, low := max(from, to), min(from, to)
		if i%5 == 0 {
			from, to, high, low = 1024, 1024, 1024, 1024
			bent.Hold(from, seconds)
		} else {
			bent.Bend(high, seconds/(high-low))
			bent.Bend(low, -seconds/(high-low))
		}
		moved.Move(from, to, seconds)
		pieces[i] = piece{high, low, seconds}
		for _, m := range []*Meter{&moved, &bent} {
			m.Arrive(1, high)
			m.Idle()
		}
	}
	for _, m := range []*Meter{&moved, &bent} {
		for _, point := range m.Measure(1000).Backlog.Tail {
			var want float64
			for _, p := range pieces {
				if p.high > point.Level {
					want += p.seconds * min((p.high-point.Level)/(p.high-p.low), 1) / 1000
				}
			}
			if math.Abs(point.CCDF-want) > 1e-11 {
				t.Errorf("ccdf at %v = %v, want %v", point.Level, point.CCDF, want)
			}
		}
	}
}

func TestDelaysOnALevelAreNotAboveIt(t *testing.T) {
	var m Meter
	m.Track()
	for _, delay := range []float64{1 + 1e-15, 0, 1.05, 1} {
		m.Arrive(0, 0)
		m.Deliver(delay)
	}
	m.Idle()
	want := Curve{{0, 0.75, 1}, {level(-1), 0.75, 1}, {1, 0.25, 1}, {level(1), 0, 0}}
	if got := m.Measure(1).Delay.Tail; !slices.Equal(got, want) {
		t.Errorf("tail = %v, want %v", got, want)
	}
}

func TestQuantileLiesBetweenTheEnclosingLevels(t *testing.T) {
	var m Meter
	m.Track()
	for i := range 10_000 {
		m.Arrive(1, 1)
		m.Deliver(float64(i+1) / 100)
	}
	m.Idle()
	for p, want := range map[float64]float64{0.5: 50, 0.99: 99, 1: 100} {
		if got, ok := m.Measure(1).Delay.Quantile(p); !ok || math.Abs(got-want) > 0.02 {
			t.Errorf("quantile %v = %v, want %v", p, got, want)
		}
	}
	if _, ok := (Distribution{}).Quantile(0.5); ok {
		t.Error("a distribution without a tail has a quantile")
	}
}

func TestQuantileOfEqualValuesIsThatValue(t *testing.T) {
	const delay = 1.0625 // between the levels 1 and 1.09
	var m Meter
	m.Track()
	for range 10 {
		m.Arrive(1, 1)
		m.Deliver(delay)
	}
	m.Idle()
	if got, _ := m.Measure(1).Delay.Quantile(0.5); got != delay {
		t.Errorf("the median is %v, want %v", got, delay)
	}
}
