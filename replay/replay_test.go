package replay_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

const mixed = `
duration: 60s
flows:
  - {name: film, weight: 2, video: {rate: 500kbit}}
  - name: web
    onoff:
      sources: 5
      peak: 200kbit
      active: {pareto: {shape: 1.5, min: 50ms}}
      idle: {weibull: {shape: 0.7, scale: 300ms}}
  - {name: noise, copies: 2, poisson: {rate: 100kbit, packet: 100B}}
`

func TestGuaranteedBoundsHoldOnRandomScenarios(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for seed := range 40 {
		text := fmt.Sprintf("seed: %d\nlink: {load: %v}\nweights: {film: %v, web: %v, noise-1: %v}",
			seed, 0.3+0.69*rng.Float64(), rng.ExpFloat64(), rng.ExpFloat64(), rng.ExpFloat64())
		text += mixed + "  - {name: rare, poisson: {rate: 600bit}}"
		if names := boundNames(run(t, text)); len(names) < 11 {
			t.Fatalf("the bounds are only %v", names)
		}
	}
}

func TestAViolationIsNoticed(t *testing.T) {
	result := run(t, mixed)
	point := &result.Flows[0].Bounds[0].Points[0]
	point.Value = point.Measured * 0.9999
	if !result.Violated() {
		t.Error("a tail above a guaranteed bound goes unnoticed")
	}
}

func TestRunJSONRepeatsTheRunToTheByte(t *testing.T) {
	trace := file(t, "list.csv", "time,flow,bytes\n7,a,100\n9.5,b,1500\n8,a,40\n")
	first, second := filepath.Join(t.TempDir(), "a"), filepath.Join(t.TempDir(), "b")
	s := parse(t, fmt.Sprintf("packets: true%s  - trace: {path: %q}", mixed, trace))
	_, err := replay.Run(t.Context(), s, replay.Options{Dir: first})
	testenv.Must(t, err)
	again, err := scenario.Load(filepath.Join(first, "run.json"))
	testenv.Must(t, err)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	_, err = replay.Run(t.Context(), again, replay.Options{Dir: second})
	testenv.Must(t, err)
	for _, name := range []string{
		"flows.parquet", "tails.parquet", "fits.parquet", "bounds.parquet", "packets.parquet", "run.json",
	} {
		// The first run took the default load, and its run.json gives that load to the second.
		want := testenv.Read(t, filepath.Join(first, name))
		want = bytes.Replace(want, []byte(`"load_assumed": true`), []byte(`"load_assumed": false`), 1)
		if !bytes.Equal(want, testenv.Read(t, filepath.Join(second, name))) {
			t.Errorf("%s differs", name)
		}
	}
	testenv.Must(t, os.WriteFile(trace, []byte("time,flow,bytes\n7,a,101\n"), 0o600))
	_, err = replay.Run(t.Context(), again, replay.Options{})
	testenv.Says(t, err, "list.csv", "changed")
}

func TestAnotherFlowLeavesAFlowsPacketsAlone(t *testing.T) {
	few := run(t, mixed)
	more := run(t, strings.Replace(mixed, "flows:", "flows:\n  - {name: new, poisson: {rate: 1kbit}}", 1))
	for i, flow := range few.Flows {
		other := more.Flows[i+1]
		if other.Count != flow.Count || !reflect.DeepEqual(other.Fits.Values[1], flow.Fits.Values[1]) {
			t.Errorf("%s changed", flow.Name)
		}
	}
}

func TestOverloadReplaysWithoutBoundsThatNeedStability(t *testing.T) {
	for _, load := range []string{"1", "1.5"} {
		result := run(t, "link: {load: "+load+"}"+mixed)
		if hasBound(result, "general") || hasBound(result, "split") || !hasBound(result, "total") {
			t.Errorf("load %s has the bounds %v", load, boundNames(result))
		}
		testenv.Says(t, errors.New(strings.Join(result.Warnings, " ")), "the load is "+load)
		testenv.Says(t, result.Flows[0].Fits.Backlogs[0].Err, "load below 1")
	}
}

func TestATraceThatSpansNoTimeNeedsARate(t *testing.T) {
	burst := file(t, "burst.csv", "time,flow,bytes\n1,a,1000\n1,b,3000\n")
	flows := fmt.Sprintf("flows: [{trace: {path: %q}}]", burst)
	_, err := replay.Run(t.Context(), parse(t, flows), replay.Options{})
	testenv.Says(t, err, "burst.csv", "--rate")
	result := run(t, "link: {rate: 1000B/s}\n"+flows)
	testenv.Near(t, "window", result.Window, 4, 0)
	testenv.Near(t, "a's delay alone at a quarter of the link", in(t, &result.Flows[0], replay.Alone).Delay.Max, 4, 0)
	testenv.Near(t, "a's delay at half of it", in(t, &result.Flows[0], replay.Guaranteed).Delay.Max, 2, 0)
	testenv.Says(t, result.Flows[0].Fits.Backlogs[0].Err, "too short: 1 packet")
}

func TestFilesStartTogetherAndNameTheirFlows(t *testing.T) {
	early := file(t, "early.csv", "time,flow,bytes\n1,a,100\n3,b,100\n60,late,100\n")
	later := file(t, "later.csv", "time,flow,bytes\n1000,a,50\n1004,c,50\n")
	film := file(t, "film.txt", "3000\n10\n")
	result := run(t, fmt.Sprintf(`
duration: 10s
weights: {split: 2, split/c: 3}
flows:
  - trace: {path: %q}
  - trace: {path: %q}
  - {name: whole, trace: {path: %[2]q}}
  - {name: split, trace: {path: %[2]q, by: flow}}
  - trace: {path: %[3]q, fps: 1, unit: bytes}
  - trace: {path: %[3]q, fps: 1, unit: bits, mtu: 100}
`, early, later, film))
	var got []string
	for _, f := range result.Flows {
		got = append(got, fmt.Sprint(f.Name, " ", f.Packets, " ", f.Bytes, " ", f.Weight))
	}
	want := []string{
		"a 2 150 1", "b 1 100 1", "c 1 50 1", "whole 2 100 1",
		"split/a 1 50 2", "split/c 1 50 3", "film 3 3010 1", "film-2 5 377 1",
	}
	if !slices.Equal(got, want) || result.Span != 4 {
		t.Errorf("flows %q over %v s, want %q over 4 s", got, result.Span, want)
	}
	testenv.Near(t, "a's mean rate", float64(result.Flows[0].MeanRate), 150.0/4, 0)
}

func TestTracking(t *testing.T) {
	for _, c := range []struct {
		flows, tracked int
		track          string
		ordered        bool
	}{{64, 64, "", true}, {65, 32, "", false}, {65, 65, "track: all", false}, {5, 1, "track: 1", true}} {
		result := run(t, c.track+fmt.Sprintf(`
duration: 2s
flows:
  - {name: f, copies: %d, poisson: {rate: 100kbit}}
  - {name: big, poisson: {rate: 1Mbit}}`, c.flows-1))
		tracked := 0
		for i := range result.Flows {
			if in(t, &result.Flows[i], replay.WFQ).Backlog.Tail != nil {
				tracked++
			}
		}
		if big := result.Flows[c.flows-1]; tracked != c.tracked || big.Fits == nil {
			t.Errorf("%+v: %d tracked, and the largest has the fits %v", c, tracked, big.Fits)
		}
		suggested := strings.Contains(strings.Join(result.Warnings, ""), "group the flows")
		if hasBound(result, "split") != c.ordered || suggested == c.ordered {
			t.Errorf("%+v: bounds %v, warnings %q", c, boundNames(result), result.Warnings)
		}
	}
}

func TestFitUsesEveryValueAndReplayAFairSample(t *testing.T) {
	const text = "duration: 1000s\nflows: [{name: f, poisson: {rate: 800kbit}}]"
	all, err := replay.Fit(t.Context(), parse(t, text), replay.Options{})
	testenv.Must(t, err)
	replayed := run(t, text)
	whole, sample := all.Flows[0].Fits, replayed.Flows[0].Fits
	if int64(whole.Values[1].Sampled) != all.Link.Packets-1 || sample.Values[0].Sampled != replay.SampleLimit {
		t.Errorf("fit used %d gaps, and replay %d sizes", whole.Values[1].Sampled, sample.Values[0].Sampled)
	}
	if a, b := whole.Backlogs[0].Fit.Curve, sample.Backlogs[0].Fit.Curve; a != b {
		t.Errorf("fit gives the backlog %+v, and replay %+v", a, b)
	}
	testenv.Near(t, "the sample's Weibull shape", sample.Values[1].Weibull.Fit.Shape.Value, 1, 0.05)
	testenv.Near(t, "the sample's Weibull scale", sample.Values[1].Weibull.Fit.Scale.Value, 0.01, 0.0007)
}

func TestMemoryDoesNotGrowWithTheTrace(t *testing.T) {
	// This is what a run holds as its last packets arrive.
	held := func(packets int) (bytes float64) {
		before := testenv.LiveBytes()
		look := func(stage string, done float64) {
			if stage == progress.Replaying && done > 0.99 && bytes == 0 {
				bytes = testenv.LiveBytes() - before
			}
		}
		options := replay.Options{Progress: look, Serial: true}
		_, err := replay.Run(t.Context(), parse(t, poissonFlows(10, packets)), options)
		testenv.Must(t, err)
		return bytes
	}
	if short, long := held(500_000), held(5_000_000); long > 1.2*short || short <= 0 { // both fill two sections
		t.Errorf("%v bytes are held for ten times the packets, against %v", long, short)
	}
}

func TestACancelledRunWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	parent := t.TempDir()
	_, err := replay.Run(ctx, parse(t, "packets: true"+mixed), replay.Options{Dir: filepath.Join(parent, "out")})
	if left, _ := os.ReadDir(parent); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("%v, and %v is left", err, left)
	}
}

func TestARunThatIsCancelledAtItsVeryEndWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	parent := t.TempDir()
	options := replay.Options{Dir: filepath.Join(parent, "out"), Complete: func(string) error {
		cancel()
		return nil
	}}
	_, err := replay.Run(ctx, parse(t, mixed), options)
	if left, _ := os.ReadDir(parent); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("%v, and %v is left", err, left)
	}
}

func ExampleRun() {
	s := scenario.New()
	s.Link.Rate = 1000 // bytes per second
	s.Flows = []scenario.Flow{{Trace: &scenario.Trace{Path: "-"}}}
	list := strings.NewReader("time,flow,bytes\n0,a,1000\n0.5,b,1000\n")
	result, err := replay.Run(context.Background(), s, replay.Options{Stdin: list})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, flow := range result.Flows {
		wfq, _ := flow.In(replay.WFQ)
		gps, _ := flow.In(replay.GPS)
		fmt.Printf("%s: %v s under WFQ, %v s under GPS\n", flow.Name, wfq.Delay.Max, gps.Delay.Max)
	}
	// Output:
	// a: 1 s under WFQ, 1.5 s under GPS
	// b: 1.5 s under WFQ, 1.5 s under GPS
}
