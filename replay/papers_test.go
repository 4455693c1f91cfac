package replay_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory/isolation"
)

// paper loads one of the papers' examples, with keys and values to set.
func paper(t *testing.T, name string, settings ...string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Load("../examples/papers/" + name + ".yaml")
	testenv.Must(t, err)
	for pair := range slices.Chunk(settings, 2) {
		testenv.Must(t, s.Set(pair[0], pair[1]))
	}
	return s
}

func predict(t *testing.T, s *scenario.Scenario) *replay.Result {
	t.Helper()
	r, err := replay.Predict(t.Context(), s, replay.Options{})
	testenv.Must(t, err)
	return r
}

func bound(t *testing.T, f *replay.Flow, name string) replay.Bound {
	t.Helper()
	at := slices.IndexFunc(f.Bounds, func(b replay.Bound) bool { return b.Name == name && b.System == replay.GPS })
	if at < 0 {
		t.Fatalf("%s has no %s under GPS", f.Name, name)
	}
	return f.Bounds[at]
}

func pointAt(t *testing.T, b replay.Bound, level float64) replay.BoundPoint {
	t.Helper()
	at := slices.IndexFunc(b.Points, func(p replay.BoundPoint) bool { return p.Level == level })
	if at < 0 {
		t.Fatalf("%s has no level %g", b.Name, level)
	}
	return b.Points[at]
}

func TestScenariosGiveThePapersPredictions(t *testing.T) {
	for _, c := range []struct {
		file, buffer, name string
		flow               int
		level, want        float64
	}{
		{"shared-buffer-1", "100B", "loss_rate", 0, 100, 0.0149501},
		{"shared-buffer-1", "500B", "loss_rate", 0, 500, 0.00569197},
		{"shared-buffer-2", "1000B", "loss_rate", 0, 1000, 0.00375530},
		{"weibull-bounds", "", "general", 1, 1e7, 9.44794e-2},
		{"weibull-bounds", "", "independent", 1, 1e8, 1.18233e-6},
		{"weibull-bounds", "", "split", 1, 1e8, 6.57601e-8},
		{"long-tail-1", "", "two_state", 0, 10, 0.31532},
		{"long-tail-2", "", "two_state", 0, 100, 0.024732},
		{"long-tail-3", "", "two_state", 0, 1000, 4.6572e-4},
		{"long-tail-4", "", "two_state", 0, 100, 1.6305e-5},
		{"long-tail-5", "", "two_state", 0, 1000, 2.3573e-9},
	} {
		s := paper(t, c.file)
		if c.buffer != "" {
			testenv.Must(t, s.Set("link.buffer", c.buffer))
		}
		got := pointAt(t, bound(t, &predict(t, s).Flows[c.flow], c.name), c.level).Value
		testenv.Near(t, fmt.Sprint(c), got/c.want, 1, 4e-5)
	}
}

// meanOverSeeds returns the mean of what read finds in several runs, and its standard error.
func meanOverSeeds(t *testing.T, s *scenario.Scenario, read func(*replay.Result) []float64) (means, errors []float64) {
	t.Helper()
	const seeds = 10
	for seed := range int64(seeds) {
		s.Seed = seed + 1
		for i, value := range read(runScenario(t, s)) {
			if i == len(means) {
				means, errors = append(means, 0), append(errors, 0)
			}
			means[i] += value / seeds
			errors[i] += value * value / seeds
		}
	}
	for i, mean := range means {
		errors[i] = math.Sqrt((errors[i] - mean*mean) / (seeds - 1))
	}
	return means, errors
}

func TestSimulatedQueuesMatchTheirExactTails(t *testing.T) {
	t.Parallel()
	for name, s := range map[string]*scenario.Scenario{
		"two_state": paper(t, "long-tail-4", "duration", "2e5s"),
		"markov": parse(t, `{link: {rate: 0.5B/s, scheduler: fluid}, duration: 2e6s,
			flows: [{name: m, markov: {rates: [0B/s, 1.5B/s], transitions: [[0, 0.25], [1, 0]]}}]}`),
	} {
		levels := []float64{0, 1, 2, 4, 8}
		ratios, errors := meanOverSeeds(t, s, func(r *replay.Result) (ratios []float64) {
			for _, level := range levels {
				p := pointAt(t, bound(t, &r.Flows[0], name), level)
				ratios = append(ratios, p.Measured/p.Value)
				if name == "markov" {
					testenv.Near(t, "the closed form", p.Value, 0.6*math.Exp(-0.5*level), 1e-9)
				}
			}
			return ratios
		})
		for i, level := range levels {
			if math.Abs(ratios[i]-1) > 4*errors[i] || errors[i] > 0.02 {
				t.Errorf("%s at %g: the simulation has %.4f ± %.4f of the exact tail",
					name, level, ratios[i], errors[i])
			}
		}
	}
}

func TestLossUnderASharedBufferIsNearItsAsymptote(t *testing.T) {
	t.Parallel()
	ratios, _ := meanOverSeeds(t, paper(t, "shared-buffer-1", "duration", "1e6s"), func(r *replay.Result) []float64 {
		p := bound(t, &r.Flows[0], "loss_rate").Points[0]
		return []float64{p.Measured / p.Value}
	})
	testenv.Near(t, "the loss over its prediction", ratios[0], 1, 0.2)
}

func TestCapacityRegionsOfThePaper(t *testing.T) {
	for file, want := range map[string]string{
		"region-1": "[10 6 6 4 3 1 0] 2.77145e-05",
		"region-2": "[20 17 14 13 11 10 9 7 5 4 2 0] 1.4222e-08",
	} {
		s := paper(t, file)
		s.Capacity.Method = "asymptote"
		r, err := replay.Capacity(t.Context(), s, replay.Options{})
		testenv.Must(t, err)
		var most []int
		for _, at := range r.Region.Points {
			if at.Inside {
				most = append(most, at.Sources[1])
			}
		}
		if got := fmt.Sprintf("%v %.6g", most, r.Region.Own.Overflow); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestAdmissionInThePaper(t *testing.T) {
	for _, c := range []struct {
		file    string
		flow    int
		least   float64
		status  isolation.Status
		refusal string
	}{
		{"isolation-1", 2, 3 / 1.19266, isolation.LRDIsolated, ""},
		{"isolation-2", 2, 2.95385, isolation.Exposed, ""},
		{"admission", 5, 0.718182, isolation.LRDIsolated, ""},
		{"refusal", 5, 0.981818, "", "0.7 is spare"},
	} {
		a, err := replay.Admit(t.Context(), paper(t, c.file), replay.Options{})
		testenv.Must(t, err)
		got := a.Flows[c.flow]
		testenv.Near(t, c.file, got.Least, c.least, 1e-5)
		asExpected := strings.HasSuffix(a.Refusal, c.refusal) && (a.Refusal == "") == (c.refusal == "")
		if got.ProposedStatus != c.status || !asExpected {
			t.Errorf("%s: %+v, %q", c.file, got, a.Refusal)
		}
	}
}

func TestAdmissionMovesWhatIsAboveAContract(t *testing.T) {
	a, err := replay.Admit(t.Context(), paper(t, "isolation-2", "flows.flow-5.contract", "5"), replay.Options{})
	testenv.Must(t, err)
	third, fifth := a.Flows[2], a.Flows[4]
	if third.ProposedStatus != isolation.LRDIsolated || math.Abs(third.Proposed+fifth.Proposed-8.8) > 1e-9 {
		t.Errorf("%+v %+v", third, fifth)
	}
}

func TestALightFlowIsInOneCaseOrTheOtherByItsWeight(t *testing.T) {
	bound(t, &predict(t, paper(t, "light-beside-heavy")).Flows[0], "light_beside_heavy")
	r := predict(t, paper(t, "light-beside-heavy", "flows.light.weight", "0.2"))
	b := bound(t, &r.Flows[0], "induced_burstiness")
	testenv.Near(t, "the exponent", math.Log2(pointAt(t, b, 4096).Value/pointAt(t, b, 8192).Value), 0.8, 1e-9)
	if to := r.Flows[0].ExposedTo; to == nil || *to != "heavy" {
		t.Errorf("light is %s", r.Flows[0].Isolation)
	}
}

func TestAResultThatDoesNotApplyNamesItsCondition(t *testing.T) {
	r := predict(t, paper(t, "shared-buffer-1", "link.drop", "tail"))
	namesTheRule := func(u replay.Unmet) bool {
		return strings.Contains(u.Name, "loss_rate") && strings.Contains(u.Condition, "arrivals are dropped")
	}
	if !slices.ContainsFunc(r.Unmet, namesTheRule) || slices.ContainsFunc(r.Flows[0].Bounds, replay.Bound.OfBuffer) {
		t.Errorf("%+v", r.Unmet)
	}
}

func TestStarWarsPassesOnItsTailUnderOneWeightingOnly(t *testing.T) {
	t.Parallel()
	film := testenv.Data(t, "video/starwars-mpeg1-bits.txt")
	exposed := runScenario(t, paper(t, "star-wars", "flows.video.trace.path", film))
	shielded := runScenario(t, paper(t, "star-wars", "flows.video.trace.path", film,
		"weights.video", "0.4", "weights.web", "0.6"))
	high, _ := in(t, &exposed.Flows[1], replay.WFQ).Backlog.Quantile(0.99)
	if low := in(t, &shielded.Flows[1], replay.WFQ).Backlog.Max; high < 1e6 || high > 3e6 || low > 5e3 {
		t.Errorf("web's backlog: %g at the 99th percentile, and then at most %g", high, low)
	}
	if exposed.Flows[1].Isolation.Isolated() || shielded.Flows[1].Isolation != isolation.FlowIsolated {
		t.Errorf("web is %s, and then %s", exposed.Flows[1].Isolation, shielded.Flows[1].Isolation)
	}
}

// oneClass takes the link's rate, further keys of capacity, and the number of sources.
const oneClass = `
link: {rate: %s, buffer: 600B, scheduler: fluid}
duration: 1s
capacity: {overflow: 1e-3%s}
flows:
  - name: a
    onoff: {sources: %d, peak: 13B/s, active: {pareto: {shape: 1.9, min: 1s}}, idle: {exponential: {mean: 24.3s}}}`

func TestManySourcesAreBeyondTheAsymptoteAndSaySo(t *testing.T) {
	t.Parallel()
	s := parse(t, fmt.Sprintf(oneClass, "13kB/s", ", verify: 2e4s, method: asymptote", 1))
	r, err := replay.Capacity(t.Context(), s, replay.Options{})
	testenv.Must(t, err)
	if most := r.Region.Points[0]; !most.Crowded || most.MeasuredOverflow > 3e-3 || len(r.Warnings) == 0 {
		t.Errorf("%+v, %q", most, r.Warnings)
	}
	for _, sources := range []int{11990, 12200} { // where the formula gives 1e-11, and 700
		bounds := predict(t, parse(t, fmt.Sprintf(oneClass, "13kB/s", "", sources))).Link.Bounds
		if slices.ContainsFunc(bounds, replay.Bound.OfBuffer) {
			t.Errorf("%d sources: %+v", sources, bounds)
		}
	}
}

func TestASourceAtTheLinksOwnRateNeverOverflows(t *testing.T) {
	r, err := replay.Capacity(t.Context(), parse(t, fmt.Sprintf(oneClass, "13B/s", "", 1)), replay.Options{})
	testenv.Must(t, err)
	if own := r.Region.Own; !own.Inside || own.Overflow != 0 {
		t.Errorf("%+v", own)
	}
}

func TestAPredictionStaysWithinItsBuffer(t *testing.T) {
	r := predict(t, paper(t, "shared-buffer-1"))
	upper := bound(t, &r.Flows[0], "exact_at_guaranteed_rate")
	note := bound(t, &r.Link, "overflow").Note
	if !strings.Contains(note, "K = 5 B") || upper.Points[len(upper.Points)-1].Level >= 100 {
		t.Errorf("%s; %+v", note, upper)
	}
}
