package footprint_test

import (
	"context"
	"testing"
	"unsafe"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// mostLive does a job, and returns the most that it holds near the end of any of its stages.
func mostLive(t *testing.T, job func(context.Context, *scenario.Scenario, replay.Options) error, text string) float64 {
	t.Helper()
	s, err := scenario.Parse("test.yaml", []byte(text))
	testenv.Must(t, err)
	before := testenv.LiveBytes()
	var most float64
	looks := make(map[string]int)
	look := func(stage string, done float64) {
		if done > 0.99 && looks[stage] < 2 || done == 1 {
			looks[stage]++
			most = max(most, testenv.LiveBytes()-before)
		}
	}
	testenv.Must(t, job(t.Context(), s, replay.Options{Progress: look, Serial: true}))
	return most
}

func run(ctx context.Context, s *scenario.Scenario, options replay.Options) error {
	_, err := replay.Run(ctx, s, options)
	return err
}

func fit(ctx context.Context, s *scenario.Scenario, options replay.Options) error {
	_, err := replay.Fit(ctx, s, options)
	return err
}

// A floor above the true need would refuse a run that fits. So these inputs are the lightest of their kinds.
func TestNoFloorIsAboveWhatAJobTakes(t *testing.T) {
	const tiny = "constant: {rate: 512bit, packet: 64B}"
	for _, c := range []struct {
		name     string
		job      func(context.Context, *scenario.Scenario, replay.Options) error
		scenario string
		floors   []memory.Need
	}{
		{
			"flows", run,
			"{duration: 1s, track: 1, link: {scheduler: [fifo, drr]}, flows: [{name: a, copies: 3000, " + tiny + "}]}",
			[]memory.Need{footprint.Flows(3000, 3)},
		},
		{
			"flows without a link", fit,
			"{duration: 1s, track: 1, flows: [{name: a, copies: 3000, " + tiny + "}]}",
			[]memory.Need{footprint.Flows(3000, 0)},
		},
		{
			"tracked flows", run,
			"{duration: 1s, track: all, link: {load: 2, buffer: 64B, scheduler: [fifo, drr]}," +
				" flows: [{name: a, copies: 500, " + tiny + "}]}",
			[]memory.Need{footprint.Flows(500, 3), footprint.TrackedFlows(500, 3, 500)},
		},
		{
			"tracked flows without a link", fit,
			"{duration: 1s, track: all, flows: [{name: a, copies: 500, " + tiny + "}]}",
			[]memory.Need{footprint.Flows(500, 0), footprint.TrackedFlows(500, 0, 500)},
		},
		{
			"a backlog", run,
			"{duration: 100s, link: {load: 2}, flows: [{name: a, constant: {rate: 8Mbit}}]}",
			[]memory.Need{footprint.Backlog(49_000, 2)},
		},
	} {
		var floor float64
		for _, need := range c.floors {
			floor += need.Bytes
		}
		if live := mostLive(t, c.job, c.scenario); live < floor {
			t.Errorf("%s: the floor is %.0f bytes, and the job takes only %.0f", c.name, floor, live)
		}
	}
}

func TestTheFloorsOfModelsAreBelowWhatTheyTake(t *testing.T) {
	const text = `{duration: 10s, link: {scheduler: fluid}, flows: [{name: a, onoff: {sources: 3000, peak: 1kbit,
  active: {constant: 1s}, idle: {constant: 1s}}}]}`
	s, err := scenario.Parse("test.yaml", []byte(text))
	testenv.Must(t, err)
	if floor, live := footprint.Models(s, 10).Bytes, mostLive(t, run, text); live < floor || floor == 0 {
		t.Errorf("the floor is %.0f bytes, and the sources take %.0f", floor, live)
	}
}

func TestTheSizesOfPacketsAreThoseOfTheirTypes(t *testing.T) {
	departure, packet := unsafe.Sizeof(traces.Departure{}), unsafe.Sizeof(traces.Packet{})
	if departure != footprint.PerDeparture || packet != footprint.PerKeptPacket {
		t.Errorf("a departure has %d bytes, and a packet %d", departure, packet)
	}
}
