package overflow_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// source returns one that is active for the fraction p of the time, in Pareto periods.
func source(p, shape, peak float64) theory.Source {
	active := tail.Pareto{Shape: shape, Min: 1}
	return theory.Source{Peak: peak, Active: active, Idle: tail.Exponential{Scale: active.Mean() * (1 - p) / p}}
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

// One stuck source lifts the mean input from 10 to 13. It needs the others for that, and they often send less.
func TestTheBufferIsOnlyNearlyFullIfTheStuckSourcesNeedTheOthers(t *testing.T) {
	_, a, err := overflow.Estimate([]overflow.Class{{Source: source(0.25, 1.5, 4), Count: 10}}, 12.5, 1e4)
	if err != nil || a.Full || !slices.Equal(a.Cause, []int{1}) {
		t.Errorf("%+v, %v", a, err)
	}
}

// Any one source overflows the link, so the class with more of the same sources is the likelier cause.
func TestTheCauseIsTheLikeliestSetAmongThoseThatFallMostSlowly(t *testing.T) {
	few := overflow.Class{Source: source(0.01, 1.5, 10), Count: 1}
	many := overflow.Class{Source: few.Source, Count: 5}
	rareButHeavier := overflow.Class{Source: source(1e-6, 1.4, 10), Count: 1}
	for _, c := range []struct {
		classes []overflow.Class
		want    []int
	}{
		{[]overflow.Class{few, many}, []int{0, 1}},
		{[]overflow.Class{many, few}, []int{1, 0}},
		{[]overflow.Class{rareButHeavier, many}, []int{1, 0}},
	} {
		_, a, err := overflow.Estimate(c.classes, 5, 1000)
		if err != nil || !slices.Equal(a.Cause, c.want) {
			t.Errorf("%v: the cause is %v, want %v; %v", c.classes, a.Cause, c.want, err)
		}
	}
}
