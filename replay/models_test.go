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
	"github.com/fairtail/fairtail/traces"
)

// modelsOf reads a fit's models back from their YAML.
func modelsOf(t *testing.T, r *replay.Result) *scenario.Scenario {
	t.Helper()
	return parse(t, string(r.Models().YAML()))
}

// fitRows fits a table of packets, whose rows have a time, a flow and a size.
func fitRows(t *testing.T, rows string) *replay.Result {
	t.Helper()
	return fitScenario(t, "flows: [{trace: {path: "+file(t, "t.csv", "time,flow,bytes\n"+rows)+"}}]")
}

func TestTheChecksAreWhatReplaysMeasure(t *testing.T) {
	const flows = `
duration: 60s
flows:
  - {name: film, video: {rate: 500kbit}}
  - {name: "#1: a, b", bursts: {size: {pareto: {shape: 1.7, min: 1kB}}, gap: {exponential: {mean: 50ms}}}}`
	fitted := fitScenario(t, "link: {load: 0.8}"+flows)
	percentiles := func(r *replay.Result) []float64 {
		film, _ := in(t, &r.Flows[0], replay.Alone).Backlog.Quantile(0.99)
		bursts, _ := in(t, &r.Flows[1], replay.Alone).Backlog.Quantile(0.99)
		link, _ := in(t, &r.Link, replay.GPS).Backlog.Quantile(0.99)
		return []float64{film, bursts, link}
	}
	trace := percentiles(run(t, "link: {load: 0.8}"+flows))
	models := modelsOf(t, fitted)
	replayed := make([][]float64, len(trace))
	for models.Seed = 1; models.Seed <= 9; models.Seed++ {
		for i, backlog := range percentiles(runScenario(t, models)) {
			replayed[i] = append(replayed[i], backlog)
		}
	}
	for i, flow := range slices.Collect(fitted.All()) {
		check := flow.Fits.Model.Fit.Checks[2]
		slices.Sort(replayed[i])
		got := []float64{check.Load, check.Trace, check.Low, check.Model, check.High}
		for j, want := range []float64{0.8, trace[i], replayed[i][0], replayed[i][4], replayed[i][8]} {
			testenv.Near(t, fmt.Sprint(flow.Name, " figure ", j), got[j], want, 1e-4*want)
		}
	}
}

func TestAFilmsModelIsFaithfulAndKeepsItsFrames(t *testing.T) {
	r := fitScenario(t, "duration: 20min\nflows: [{name: film, video: {rate: 500kbit, fps: 25, mtu: 1200}}]")
	if model := r.Flows[0].Fits.Model.Fit; !model.Faithful() {
		t.Errorf("the checks are %+v", model.Checks)
	}
	m := modelsOf(t, r).Flows[0].Multiscale
	if m.FPS != 25 || m.MTU != 1200 || len(m.Group) != 12 {
		t.Fatalf("the model is %+v", m)
	}
	// The video's frames are in the proportions 8 : 3 : 1, whose mean over a group is 25/12.
	for place, want := range []float64{8, 1, 1, 3, 1, 1, 3, 1, 1, 3, 1, 1} {
		testenv.Near(t, "a frame's proportion", m.Group[place]*25/12, want, 0.02*want)
	}
}

func TestAnOnOffSourceStandsInForItsOwnTrace(t *testing.T) {
	r := fitScenario(t, `
duration: 2000s
flows:
  - name: a
    onoff: {peak: 800kbit, active: {exponential: {mean: 200ms}}, idle: {exponential: {mean: 2s}}}`)
	if modelsOf(t, r).Flows[0].OnOff == nil || !r.Flows[0].Fits.Model.Fit.Faithful() {
		t.Errorf("the checks are %+v, for\n%s", r.Flows[0].Fits.Model.Fit.Checks, r.Models().YAML())
	}
}

func TestShortAndUntrackedFlowsArePooledAndKeepTheLoad(t *testing.T) {
	var rows strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&rows, "%d.5,others,%d\n", i, 100+900*(i%2))
		fmt.Fprintf(&rows, "%d.7,small%d,300\n", i, i%200)
	}
	fitted := fitRows(t, rows.String())
	models := modelsOf(t, fitted)
	if len(models.Flows) != 2 || models.Flows[1].Name != "others_" || fitted.Link.Fits.Model.Fit.Pooled != 200 {
		t.Fatalf("the models are\n%s", models.YAML())
	}
	own := models.Flows[0].Multiscale
	if !slices.Equal(own.Sizes, []traces.Size{100, 1000}) || !slices.Equal(own.Mix, []float64{0.5, 0.5}) {
		t.Errorf("the sizes are %v, in the proportions %v", own.Sizes, own.Mix)
	}
	testenv.Says(t, fitted.Flows[1].Fits.Model.Err, "5 packets")

	replayed := runScenario(t, models)
	testenv.Near(t, "load", replayed.Load, fitted.Load, 1e-6)
	testenv.Near(t, "bytes", float64(replayed.Link.Bytes), 850_000, 1300)
	want := float64(fitted.Flows[0].GuaranteedRate)
	testenv.Near(t, "guaranteed rate", float64(replayed.Flows[0].GuaranteedRate), want, 1e-6*want)
}

func TestFlowsThatAreBusyTogetherMakeTheLinksModelUnfaithful(t *testing.T) {
	var rows strings.Builder
	for packet := range 1000 {
		for flow := range 20 {
			fmt.Fprintf(&rows, "%d,f%d,1000\n", packet, flow)
		}
	}
	// Each flow is steady, but all send at the same instants.
	link := fitRows(t, rows.String()).Link.Fits.Model.Fit
	if link.Faithful() {
		t.Errorf("the checks are %+v", link.Checks)
	}
}

func TestATinyInputGetsNoModel(t *testing.T) {
	r := fitRows(t, "0,a,100\n1,a,100\n")
	if r.Models() != nil {
		t.Errorf("the models are\n%s", r.Models().YAML())
	}
	testenv.Says(t, r.Flows[0].Fits.Model.Err, "2 packets", "10 are needed")
}

func TestAModelOfNoiseHasTheNuOfItsHurstParameter(t *testing.T) {
	for _, hurst := range []float64{0.6, 0.85} {
		const noise = `
duration: 1000s
flows: [{name: a, fgn: {rate: 1Mbit, deviation: 200kbit, interval: 50ms, hurst: %v}}]`
		models := modelsOf(t, fitScenario(t, fmt.Sprintf(noise, hurst)))
		admission, err := replay.Admit(t.Context(), models, replay.Options{})
		testenv.Must(t, err)
		// The variance of halving k rests on about 2^k pairs, so its logarithm errs by √(2/2^k)/ln 2.
		var variance float64
		for k := 3.0; k <= 10; k++ {
			variance += math.Pow((k-6.5)/42/math.Ln2, 2) * 2 / math.Exp2(k)
		}
		testenv.Near(t, "ν", *admission.Flows[0].Nu, 2-2*hurst, 3*math.Sqrt(variance))
	}
}
