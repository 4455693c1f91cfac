package replay_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

func capacity(t *testing.T, text string) *replay.Region {
	t.Helper()
	return capacityWith(t, text).Region
}

// capacityWith takes further keys of the scenario, each followed by its value.
func capacityWith(t *testing.T, text string, keysAndValues ...string) *replay.Result {
	t.Helper()
	s := parse(t, text)
	for pair := range slices.Chunk(keysAndValues, 2) {
		testenv.Must(t, s.Set(pair[0], pair[1]))
	}
	r, err := replay.Capacity(t.Context(), s, replay.Options{})
	testenv.Must(t, err)
	return r
}

const ofRegionOne = `
link: {rate: 130B/s, buffer: 600B}
flows:
  - name: a
    onoff: {peak: 13B/s, active: {pareto: {shape: 1.9, min: 1s}}, idle: {exponential: {mean: 24.277777778s}}}
`

func TestEachMethodAdmitsByItsOwnFigure(t *testing.T) {
	for method, want := range map[string]int{"cautious": 66, "estimate": 73, "asymptote": 86} {
		r := capacityWith(t, ofRegionOne, "capacity.method", method)
		most, beyond := r.Region.Points[0], r.Region.Points[1]
		figure := map[string]float64{
			"cautious": most.OverflowCautious, "estimate": most.OverflowEstimate, "asymptote": most.OverflowAsymptote,
		}[method]
		if most.Sources[0] != want || most.Overflow != figure || figure > 1e-6 || beyond.Overflow <= 1e-6 {
			t.Errorf("%s: got %+v and %+v, want %d sources", method, most, beyond, want)
		}
		if warned := len(r.Warnings) > 0; warned != (method == "asymptote") {
			t.Errorf("%s: the warnings are %q", method, r.Warnings)
		}
	}
}

func TestTheDefaultIsCautiousForOverflowAndForLoss(t *testing.T) {
	for _, key := range []string{"capacity.overflow", "capacity.loss"} {
		r := capacityWith(t, ofRegionOne, key, "1e-6")
		if most := r.Region.Points[0].Sources[0]; most != 66 || r.Scenario.Capacity.Method != "cautious" {
			t.Errorf("%s: %d sources by the method %q", key, most, r.Scenario.Capacity.Method)
		}
	}
}

func TestARegionStoredWithoutAMethodRepeatsAsTheAsymptote(t *testing.T) {
	const run = `{"format_version": 1, "command": %q, "scenario": {"capacity": {"overflow": 0.001%s}}}`
	for text, want := range map[string]string{
		fmt.Sprintf(run, "capacity", ""):                       "asymptote",
		fmt.Sprintf(run, "capacity", `, "method": "estimate"`): "estimate",
		fmt.Sprintf(run, "replay", ""):                         "", // no region was found, so none is repeated
	} {
		s, err := scenario.Parse("run.json", []byte(text))
		testenv.Must(t, err)
		if s.Capacity.Method != want {
			t.Errorf("%s: the method is %q, want %q", text, s.Capacity.Method, want)
		}
	}
}

func TestTheCautiousRegionHoldsInSimulation(t *testing.T) {
	t.Parallel()
	const bursty = "  - {name: b, onoff: {sources: 3, peak: 90B/s, " +
		"active: {exponential: {mean: 2s}}, idle: {exponential: {mean: 18s}}}}"
	for _, text := range []string{ofRegionOne, ofRegionOne + bursty} {
		most := capacityWith(t, text, "capacity.overflow", "0.03", "capacity.verify", "3e5s").Region.Points[0]
		ratio := most.MeasuredOverflow / most.OverflowEstimate
		safe := most.MeasuredOverflow <= most.Overflow && most.MeasuredLoss <= most.Loss
		if !safe || ratio < 1.0/3 || ratio > 3 {
			t.Errorf("%+v", most)
		}
	}
}

// In a tiny buffer the asymptote of hundreds of sources is far above 1, and must not shrink the region.
func TestATinyBufferTakesWhatTheLinkAloneWould(t *testing.T) {
	most := capacityWith(t, ofRegionOne, "link.rate", "1300B/s", "link.buffer", "1B").Region.Points[0]
	// The link serves 100 active sources. The chance of more must meet the target, and not by a hundred times.
	tooMany := distuv.Binomial{N: float64(most.Sources[0]), P: 0.08}.Survival(100)
	if tooMany > 1e-6 || tooMany < 1e-8 {
		t.Errorf("%+v has too many sources active for %g of the time", most, tooMany)
	}
}

// Two sources that are active for 0.45 of the time have the asymptote 0.9, and Chernoff's bound 0.74.
func TestTheCautiousFigureIsRaisedToAnAsymptoteAboveIt(t *testing.T) {
	r := capacityWith(t, `
link: {rate: 144B/s, buffer: 1B}
capacity: {overflow: 0.8}
flows:
  - {name: a, onoff: {peak: 100B/s, active: {pareto: {shape: 2, min: 900s}}, idle: {constant: 2200s}}}`)
	two := r.Region.Points[1]
	if two.Sources[0] != 2 || two.Inside || !strings.Contains(fmt.Sprint(r.Warnings), "stands as the cautious figure") {
		t.Errorf("%+v, %q", two, r.Warnings)
	}
	testenv.Near(t, "the cautious figure", two.Overflow, 0.9, 1e-3)
}

func TestAnAsymptoteOutOfItsRangeIsSaidNotToCount(t *testing.T) {
	r := capacityWith(t, ofRegionOne, "link.buffer", "1B", "capacity.overflow", "1e-3")
	most := r.Region.Points[0]
	if most.OverflowAsymptote < 1e-3 || !most.Inside || !strings.Contains(fmt.Sprint(r.Warnings), "is not used") {
		t.Errorf("%+v, %q", most, r.Warnings)
	}
}

func TestLightTrafficCountsByItsBurstsOrIsSaidNotTo(t *testing.T) {
	beside := func(model string) (int, string) {
		r := capacityWith(t, ofRegionOne+"  - {name: b, "+model+"}")
		return r.Region.Points[0].Sources[0], fmt.Sprint(r.Warnings)
	}
	constant, warnings := beside("constant: {rate: 40B/s}")
	alone := capacityWith(t, ofRegionOne, "link.rate", "90B/s").Region.Points[0].Sources[0]
	if constant != alone || warnings != "[]" {
		t.Errorf("%d sources fit beside a constant flow, and %d on what it leaves; %s", constant, alone, warnings)
	}
	whole, _ := beside("poisson: {rate: 40B/s, packet: 30B}")
	halves, _ := beside("copies: 2, poisson: {rate: 20B/s, packet: 30B}")
	if whole >= constant || halves != whole {
		t.Errorf("%d sources fit beside Poisson packets, and %d beside two halves of them", whole, halves)
	}
	smoothed, warnings := beside("bursts: {size: {constant: 80B}, gap: {exponential: {mean: 2s}}}")
	if smoothed != constant || !strings.Contains(warnings, "b is taken to send at a constant rate") {
		t.Errorf("%d sources fit beside bursts; %s", smoothed, warnings)
	}
}

func TestTheBoundaryBelongsToTheRegion(t *testing.T) {
	most := capacity(t, fmt.Sprintf(oneClass, "40B/s", "", 1)).Points[0].Sources[0]
	for sources, want := range map[int]bool{most: true, most + 1: false} {
		if own := capacity(t, fmt.Sprintf(oneClass, "40B/s", "", sources)).Own; own.Inside != want {
			t.Errorf("the region holds %d sources, and with %d inside is %v", most, sources, own.Inside)
		}
	}
}

// Constant traffic only takes its rate off the link, so the same bytes are lost, out of more.
func TestLightTrafficCountsAmongTheBytesOfASimulatedLoss(t *testing.T) {
	const text = `
link: {rate: %gB/s, buffer: 20B}
capacity: {overflow: 0.1, verify: 1e5s}
flows:
  - name: a
    onoff: {peak: 4B/s, active: {pareto: {shape: 2, min: 1s}}, idle: {exponential: {mean: 6s}}}
`
	alone := capacity(t, fmt.Sprintf(text, 2.5)).Points[0]
	beside := capacity(t, fmt.Sprintf(text, 12.5)+"  - {name: b, constant: {rate: 10B/s, packet: 1B}}").Points[0]
	mean := float64(alone.Sources[0]) // each source sends 1 B/s
	testenv.Near(t, "the overflow", beside.MeasuredOverflow, alone.MeasuredOverflow, 1e-12)
	testenv.Near(t, "the ratio of the losses", beside.MeasuredLoss/alone.MeasuredLoss, mean/(mean+10), 0.01)
}
