package replay_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
)

func fitScenario(t *testing.T, text string) *replay.Result {
	t.Helper()
	result, err := replay.Fit(t.Context(), parse(t, text), replay.Options{})
	testenv.Must(t, err)
	return result
}

func TestSeveralLoadsGiveWhatEachGivesByItself(t *testing.T) {
	const flows = "duration: 200s\nflows: [{name: a, copies: 2, poisson: {rate: 1Mbit}}]\n"
	all := fitScenario(t, flows+"link: {load: 0.5}\nfit: {loads: [0.7], rates: [2.2Mbit]}")
	for i, link := range []string{"load: 0.5", "load: 0.7", "rate: 2.2Mbit"} {
		one := fitScenario(t, flows+"link: {"+link+"}")
		sameFlow := reflect.DeepEqual(all.Flows[1].Fits.Backlogs[i], one.Flows[1].Fits.Backlogs[0])
		sameLink := reflect.DeepEqual(all.Link.Fits.Backlogs[i], one.Link.Fits.Backlogs[0])
		if !sameFlow || !sameLink {
			t.Errorf("%s differs", link)
		}
	}
}

func TestVerdictsOnKnownQueues(t *testing.T) {
	// A verdict may stop short of the truth, but must not deny it.
	weaker := map[fit.Verdict]fit.Verdict{
		fit.ExponentialTail: fit.NotPower,
		fit.WeibullTail:     fit.NotExponential,
		fit.PowerTail:       fit.NotExponential,
	}
	for model, want := range map[string]fit.Verdict{
		"poisson: {rate: 1Mbit}": fit.ExponentialTail,
		"bursts: {size: {weibull: {shape: 0.4, scale: 3kB}}, gap: {exponential: {mean: 20ms}}}": fit.WeibullTail,
		"bursts: {size: {pareto: {shape: 1.7, min: 1kB}}, gap: {exponential: {mean: 5ms}}}":     fit.PowerTail,
	} {
		r := run(t, "link: {load: 0.5}\nduration: 1000s\nflows: [{name: a, "+model+"}]")
		found := r.Flows[0].Fits.Backlogs[0].Fit
		if got := found.Verdict(); got != want && got != weaker[want] {
			t.Errorf("%s: %s, with %+v", model, got, found.Intervals)
		}
	}
}

func TestAFittedSourceIsTheOneThatMadeTheTrace(t *testing.T) {
	result := fitScenario(t, `
duration: 3000s
flows:
  - name: "#1: a, b"
    onoff:
      peak: 800kbit
      packet: 100B
      active: {pareto: {shape: 2.5, min: 50ms}}
      idle: {exponential: {mean: 400ms}}`)
	source := result.Flows[0].Fits.Source.Fit
	if source.Packet != 100 || source.Active.Pareto == nil {
		t.Fatalf("the source is %+v", source)
	}
	testenv.Near(t, "peak", float64(source.Peak), 1e5, 100)
	testenv.Near(t, "shape", source.Active.Pareto.Shape, 2.5, 0.2)
	testenv.Near(t, "mean silence", source.Idle.Law().Mean(), 0.4, 0.02)
	active, idle := source.Active.Law().Mean(), source.Idle.Law().Mean()
	sent := float64(result.Link.Bytes) / result.Span
	rate := float64(source.Peak) * active / (active + idle)
	testenv.Near(t, "mean rate", rate, sent, 0.002*float64(result.Link.MeanRate))
}

const allModels = `
duration: 20s
flows:
  - {name: "=1+1", constant: {rate: 64kbit, packet: 160}}
  - {name: 'a,"b', markov: {rates: [0, 1Mbit], transitions: [[0, 1], [3, 0]]}}
  - {name: c, bursts: {size: {constant: 3kB}, gap: {lognormal: {median: 100ms, sigma: 1}}}}
  - {name: d, onoff: {peak: 1Mbit, active: {empirical: [10ms, 50ms]}, idle: {pareto_mixture: {shape: 2, mean: 100ms}}}}
`

func TestAddingAFlowLeavesTheOthersPackets(t *testing.T) {
	arrivals := func(text string) map[string]string {
		byFlow := make(map[string]string)
		for _, row := range departures(t, text, replay.Options{}) {
			byFlow[row.Flow] += fmt.Sprint(row.ArrivalNS, row.Bytes, " ")
		}
		return byFlow
	}
	const added = "  - {name: new, fgn: {rate: 1Mbit, deviation: 1Mbit, hurst: 0.8, interval: 10ms}}\n"
	more := arrivals(strings.Replace(allModels, "flows:\n", "flows:\n"+added, 1))
	delete(more, "new")
	if !reflect.DeepEqual(more, arrivals(allModels)) {
		t.Error("the packets differ")
	}
}

func TestGeneratedTracesReplayLikeTheirModels(t *testing.T) {
	const link = "link: {rate: 1Mbit}\n"
	want := run(t, link+allModels)
	for _, name := range []string{"t.csv", "t.parquet", "t.pcap", "t.pcapng"} {
		path := filepath.Join(t.TempDir(), name)
		_, err := replay.Generate(t.Context(), parse(t, allModels), replay.Options{Write: path})
		testenv.Must(t, err)
		got := run(t, link+"flows: [{trace: {path: "+path+"}}]")
		byName := make(map[string]*replay.Flow)
		for i := range got.Flows {
			byName[got.Flows[i].Name] = &got.Flows[i]
		}
		for i, flow := range want.Flows {
			read := byName[flow.Name]
			if strings.Contains(name, "pcap") {
				read = byName[fmt.Sprintf("udp 10.0.0.%d:9 > 192.0.2.1:9", i+1)]
			}
			if read == nil || read.Count != flow.Count {
				t.Fatalf("%s: %s is read as %+v", name, flow.Name, read)
			}
			delay := in(t, &flow, replay.WFQ).Delay.Mean
			testenv.Near(t, name+" delay", in(t, read, replay.WFQ).Delay.Mean, delay, 1e-12)
		}
	}
}
