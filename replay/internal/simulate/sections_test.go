package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

func prepared(t *testing.T, text string) *input.Input {
	t.Helper()
	s, err := scenario.Parse("test.yaml", []byte(text))
	testenv.Must(t, err)
	in, err := input.Prepare(t.Context(), s, tracefile.Reader{}, input.Needs{ServesLink: true})
	testenv.Must(t, err)
	t.Cleanup(in.Close)
	return in
}

func pick(random *rand.Rand, choices ...string) string { return choices[random.IntN(len(choices))] }

// randomScenario has about 5000 packets of bursty and steady flows, under some of the schedulers that forget.
func randomScenario(random *rand.Rand) string {
	var forgetting []string
	for _, name := range discipline.Names() {
		if discipline.Named(name, nil).Forgets {
			forgetting = append(forgetting, name)
		}
	}
	first := random.IntN(len(forgetting) - 1)
	flows := 1 + random.IntN(9)
	text := fmt.Sprintf("duration: %ds\nseed: %d\ntrack: %s\nlink: {load: %s, scheduler: [%s]%s}\nflows:\n",
		1+500/flows, random.IntN(1000), pick(random, "all", "2"), pick(random, "0.3", "0.7", "0.9"),
		strings.Join(forgetting[first:first+2], ", "),
		pick(random, "", "", ", buffer: 5kB", ", buffer: 5kB, drop: tail", ", limit: 3kB"))
	weights := []string{"1", "2", "0.3", pick(random, "1", "1", "0")}
	for i := range flows {
		packet := 64 + random.IntN(1400)
		model := pick(random,
			fmt.Sprintf("poisson: {rate: %dB/s, packet: %dB}", 10*packet, packet),
			fmt.Sprintf("onoff: {peak: %dB/s, packet: %dB, active: {pareto: {shape: 2.5, min: 60ms}}, "+
				"idle: {exponential: {mean: 900ms}}}", 100*packet, packet))
		text += fmt.Sprintf("- {name: f%d, weight: %s, %s}\n", i, pick(random, weights...), model)
	}
	return text
}

// outcome is all that a pass tells.
type outcome struct {
	Result *result.Result
	Alone  []*Alone
	// Departures are each system's, in order of arrival. They are there only if the pass was observed.
	Departures [][]traces.Departure
}

func inSections(t *testing.T, in *input.Input, length int, observed bool) outcome {
	t.Helper()
	var o outcome
	var observers []Observer
	if observed {
		o.Departures = make([][]traces.Departure, systemsOf(in))
		observers = append(observers, func(s Served) error {
			for system, departures := range s.Departures {
				o.Departures[system] = append(o.Departures[system], departures...)
			}
			return nil
		})
	}
	want := request{link: true, section: length, bounds: true, sample: SampleLimit}
	pass, err := run(t.Context(), in, Options{}, want, observers)
	testenv.Must(t, err)
	for _, departures := range o.Departures {
		slices.SortFunc(departures, func(a, b traces.Departure) int { return int(a.Index - b.Index) })
	}
	o.Result, o.Alone = pass.Result, pass.Alone
	return o
}

// difference returns the first place at which two values differ by more than a tolerance, or "". The tolerance is
// relative for numbers above 1. Of a table of quantiles it compares what that gives, and not its bins.
func difference(a, b reflect.Value, tolerance float64) string {
	same := true
	switch a.Kind() {
	case reflect.Float64:
		x, y := a.Float(), b.Float()
		same = x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= tolerance*max(math.Abs(x), 1)
	case reflect.Pointer, reflect.Slice, reflect.Struct:
		as, bs := partsOf(a), partsOf(b)
		if len(as) != len(bs) {
			return fmt.Sprintf(" has %d and %d parts", len(as), len(bs))
		}
		for i := range as {
			if found := difference(as[i], bs[i], tolerance); found != "" {
				return fmt.Sprintf("/%s[%d]%s", a.Type().Name(), i, found)
			}
		}
	case reflect.Map, reflect.Interface: // Only the scenario has any.
	default:
		same = a.Equal(b)
	}
	if same {
		return ""
	}
	return fmt.Sprintf(" is %v and %v", a, b)
}

func partsOf(v reflect.Value) (parts []reflect.Value) {
	switch {
	case v.Type() == reflect.TypeFor[tail.Distribution]():
		d := v.Interface().(tail.Distribution)
		figures := []float64{d.Mean, d.Max}
		for _, p := range []float64{0.5, 0.99, 0.999} {
			quantile, _ := d.Quantile(p)
			figures = append(figures, quantile)
		}
		return []reflect.Value{reflect.ValueOf(figures), reflect.ValueOf(d.Tail)}
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, v.Index(i))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			parts = append(parts, v.Field(i))
		}
	case !v.IsNil():
		parts = append(parts, v.Elem())
	}
	return parts
}

func TestSectionsAddUpToTheUncutRun(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 0))
		text := randomScenario(random)
		in := prepared(t, text)
		whole := inSections(t, in, 0, true)
		cut := inSections(t, in, 100+random.IntN(1000), true)
		if found := difference(reflect.ValueOf(whole), reflect.ValueOf(cut), 1e-9); found != "" {
			t.Errorf("seed %d: %s\n%s", seed, found, text)
		}
	}
}

func TestSectionsInParallelGiveTheSameBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(4) {
		in := prepared(t, randomScenario(rand.New(rand.NewPCG(seed, 1))))
		observed := seed == 0
		runtime.GOMAXPROCS(1)
		want := inSections(t, in, 600, observed)
		for _, cores := range []int{2, 16} {
			runtime.GOMAXPROCS(cores)
			got := inSections(t, in, 600, observed)
			if found := difference(reflect.ValueOf(got), reflect.ValueOf(want), 0); found != "" {
				t.Errorf("seed %d, on %d cores and on one: %s", seed, cores, found)
			}
		}
	}
}

func TestSectionsInParallelStopOnAnErrorOrWhenCancelled(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	in := prepared(t, "{duration: 1000000s, link: {load: 0.5}, flows: [{name: a, poisson: {rate: 1Mbit}}]}")
	want := request{link: true, section: 500}

	failure := errors.New("failure")
	batches := 0
	fail := func(Served) error {
		if batches++; batches > 20 {
			return failure
		}
		return nil
	}
	if _, err := run(t.Context(), in, Options{}, want, []Observer{fail}); !errors.Is(err, failure) {
		t.Errorf("after an observer's failure the error is %v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := func(_ string, done float64) {
		if done > 0 {
			cancel()
		}
	}
	if _, err := run(ctx, in, Options{Progress: stop}, want, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("once cancelled, the error is %v", err)
	}
}

func TestSectionsThatWereAddedHoldNoMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	in := prepared(t, "{duration: 400s, link: {load: 0.5}, flows: [{name: a, poisson: {rate: 800kbit}}]}")
	before := testenv.LiveBytes()
	var held float64
	look := func(_ string, done float64) {
		if done > 0.99 && held == 0 {
			held = testenv.LiveBytes() - before
		}
	}
	_, err := run(t.Context(), in, Options{Progress: look}, request{link: true, section: 100}, nil)
	testenv.Must(t, err)
	// The timeline alone of each of the 400 sections takes over 200 kB. Four may be alive at once.
	if held <= 0 || held > 8e6 {
		t.Errorf("the run holds %.0f bytes near its end", held)
	}
}

func TestFewerSectionsAreUnderWayInLessMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16))
	l := links{in: prepared(t, "{duration: 1s, flows: [{name: a, constant: {rate: 1Mbit}}]}")}
	together := func(limit float64) int {
		n, err := memory.Run(t.Context(), limit, func(ctx context.Context) (int, error) {
			return l.mostTogether(ctx, shortestSection), nil
		})
		testenv.Must(t, err)
		return n
	}
	if tight, some, ample := together(150e6), together(1e9), together(1e11); tight != 0 || some < 2 || some > 8 ||
		ample != 17 {
		t.Errorf("%d, %d and %d sections are under way in 150 MB, 1 GB and 100 GB", tight, some, ample)
	}
}

func TestOnlyALinkThatForgetsIsCut(t *testing.T) {
	own := discipline.Own{"mine": pgps.FIFO}
	for link, cut := range map[string]bool{
		"{scheduler: [wfq, drr], buffer: 10kB}": true,
		"{scheduler: [wfq, virtualclock]}":      false,
		"{scheduler: mine}":                     false,
		"{scheduler: fluid}":                    false,
	} {
		in := prepared(t, "{duration: 1s, link: "+link+", flows: [{name: a, constant: {rate: 1Mbit}}]}")
		if length := sectionLength(in, own); (length > 0) != cut {
			t.Errorf("%s has sections of %d packets", link, length)
		}
	}
}

// sectionLog notes how many packets each section has.
type sectionLog []int

func (l *sectionLog) begin(int64) error {
	*l = append(*l, 0)
	return nil
}

func (l *sectionLog) serve(part inflow) error {
	(*l)[len(*l)-1] += len(part.packets)
	return nil
}

func TestASectionBeginsOnlyWhereTheLinkHasBeenIdle(t *testing.T) {
	b := inflow{opens: noStretch}
	// Each packet takes a second. The one at 4 s comes just as the link runs empty, and those at 7 s and 20 s later.
	for _, seconds := range []traces.Time{0, 2, 2, 4, 4, 7, 9, 9, 20} {
		b.packets = append(b.packets, traces.Packet{Time: seconds * 1e9, Bytes: 1000})
	}
	var log sectionLog
	testenv.Must(t, log.begin(0))
	testenv.Must(t, newCutter(1000, 2).cut(b, &log))
	if want := (sectionLog{5, 3, 1}); !slices.Equal(log, want) {
		t.Errorf("the sections have %v packets, want %v", log, want)
	}
}
