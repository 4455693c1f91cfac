package overflow_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

func source(p, shape, peak float64) theory.Source {
	active := tail.Pareto{Shape: shape, Min: 1}
	return theory.Source{Peak: peak, Active: active, Idle: tail.Exponential{Scale: active.Mean() * (1 - p) / p}}
}

func TestLossUnderGPS(t *testing.T) {
	example := func(shapes, weights []float64) (flows []overflow.Neighbour) {
		for i, peak := range []float64{4, 2, 2, 3, 1} {
			flows = append(flows, overflow.Neighbour{Mean: peak / 10, Weight: weights[i], Class: &overflow.Class{Source: source(0.1, shapes[i], peak), Count: 1}})
		}
		return flows
	}
	first, second := []float64{1.6, 1.5, 1.6, 1.5, 1.6}, []float64{.1, .2, .3, .3, .1}
	for _, flows := range [][]overflow.Neighbour{example(first, []float64{.3, .1, .3, .2, .1}), example([]float64{1.6, 3, 3, 3.4, 1.9}, second)} {
		for buffer, want := range map[float64]float64{100: 0.0149501, 500: 0.00569197, 1000: 0.00375530} {
			loss, err := overflow.UnderGPS(flows, 0, 2.5, buffer)
			testenv.Must(t, err)
			testenv.Near(t, "loss", loss, want, 4e-6*want)
		}
		_, err := overflow.UnderGPS(flows, 4, 2.5, 100)
		testenv.Says(t, err, "peak rate")
	}
	_, err := overflow.UnderGPS(example(first, second), 0, 2.5, 100)
	testenv.Says(t, err, "others overflow")
}

func TestCapacityRegions(t *testing.T) {
	for _, c := range []struct {
		m              overflow.Multiplexer
		limit          float64
		most           string
		point          []int
		overflow, loss float64
	}{
		{overflow.Multiplexer{Rate: 23.02, Buffer: 600, Sources: []theory.Source{source(.08, 1.9, 13), source(.3, 1.7, 5)}}, 1e-5, "[10 6 6 4 3 1 0]", []int{4, 4}, 2.77145e-5, 1.40022e-4},
		{overflow.Multiplexer{Rate: 95.105, Buffer: 1000, Sources: []theory.Source{source(.25, 1.9, 20), source(.4, 2.1, 10)}}, 1e-6, "[20 17 14 13 11 10 9 7 5 4 2 0]", []int{6, 6}, 1.42220e-8, 5.53946e-8},
	} {
		boundary, err := c.m.Region(overflow.Target{Limit: c.limit})
		testenv.Must(t, err)
		var most []int
		for _, point := range boundary {
			most = append(most, point[1])
		}
		if fmt.Sprint(most) != c.most {
			t.Errorf("the boundary is %v, want %s", most, c.most)
		}
		a, _, err := c.m.At(c.point)
		testenv.Must(t, err)
		testenv.Near(t, "overflow", a.Overflow(), c.overflow, 4e-6*c.overflow)
		testenv.Near(t, "loss rate", a.Loss(), c.loss, 4e-6*c.loss)
	}
}

func TestThePapersClosedForms(t *testing.T) {
	three := source(0.1, 1.5, 3)
	_, a, err := overflow.Estimate([]overflow.Class{{Source: three, Count: 3}}, 7, 500)
	testenv.Must(t, err)
	testenv.Near(t, "three sources' loss", a.Loss(), 0.002*math.Pow(three.Active.Residual(250), 3), 1e-18)
	user := source(0.01, 1.44, 20)
	_, a, err = overflow.Estimate([]overflow.Class{{Source: user, Count: 10}}, 35, 1e4)
	testenv.Must(t, err)
	testenv.Near(t, "ten users' overflow", a.Overflow(), 4.5e-3*math.Pow(user.Active.Residual(1e4/6.6), 2), 1e-16)
	testenv.Near(t, "a file's size for a byte of buffer", 20/6.6, 3.03, 0.005)
	if fmt.Sprintf("%v %.2f %v", a.Cause, a.Exponent, a.Full) != "[2] 0.88 true" {
		t.Errorf("%+v", a)
	}
}

func TestATieIsBracketed(t *testing.T) {
	low, high, err := overflow.Estimate([]overflow.Class{{Source: source(0.25, 1.5, 4), Count: 4}}, 7, 1e4)
	if err != nil || !(low.Overflow() < high.Overflow()) || fmt.Sprint(low.Cause, high.Cause) != "[2] [1]" {
		t.Errorf("%+v and %+v, %v", low, high, err)
	}
}

func TestThousandsOfSourcesStayFinite(t *testing.T) {
	m := overflow.Multiplexer{Rate: 3000.5, Buffer: 1e4, Sources: []theory.Source{source(.1, 1.5, 10), source(.3, 1.8, 3)}}
	a, _, err := m.At([]int{1000, 1000})
	if err != nil || a.LogOverflow > -100 || math.IsInf(a.LogOverflow, 0) {
		t.Errorf("%+v, %v", a, err)
	}
	boundary, err := m.Region(overflow.Target{Limit: 1e-9, Loss: true})
	if err != nil || len(boundary) < 2000 || boundary[0][1] < 3000 {
		t.Errorf("%d points from %v, %v", len(boundary), boundary[0], err)
	}
}

func TestLemmaOneEnclosesTheAsymptote(t *testing.T) {
	classes := []overflow.Class{{Source: source(0.1, 1.5, 3), Count: 3}}
	lower, err := overflow.Lower(classes, 7)
	testenv.Must(t, err)
	upper, err := overflow.Upper(classes, 7)
	testenv.Must(t, err)
	_, a, _ := overflow.Estimate(classes, 7, 500)
	testenv.Near(t, "lower bound", lower(500), a.Overflow(), 1e-18)
	one, _ := overflow.Unlimited(classes[0].Source, 1)
	testenv.Near(t, "upper bound", upper(5e5), math.Pow(one(5e5), 3), 0.01*upper(5e5))
	_, err = overflow.Upper(classes, 4)
	testenv.Says(t, err, "all sources")
}

func ExampleAlone() {
	full, loss, _ := overflow.Alone(source(0.1, 1.6, 4), 1.7, 100)
	fmt.Printf("full %.3g of the time, losing %.4g\n", full, loss)
	// Output: full 0.0065 of the time, losing 0.01495
}
