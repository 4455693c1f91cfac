package summary

import (
	"testing"

	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

func TestAnAnswerHasTheUnitOfWhatWasSought(t *testing.T) {
	for _, c := range []struct {
		find   string
		answer replay.Answer
		want   string
	}{
		{scenario.FindRate, replay.Answer{Value: new(125_000.0)}, "1 Mbit/s"},
		{scenario.FindBuffer, replay.Answer{Value: new(125_000.0)}, "125 kB"},
		{scenario.FindWeight, replay.Answer{Value: new(0.278)}, "0.278"},
		{scenario.FindWeight, replay.Answer{Value: new(0.0), Note: "best effort"}, "0 (best effort)"},
		{scenario.FindRate, replay.Answer{Note: "no rate is enough"}, "no rate is enough"},
	} {
		if got := Answer(c.find, c.answer); got != c.want {
			t.Errorf("%s: got %q, want %q", c.find, got, c.want)
		}
	}
}

func TestASizingGivesItsThreeAnswers(t *testing.T) {
	r := voiceAndWeb()
	r.Sizing = &replay.Sizing{
		Find:    scenario.FindRate,
		System:  replay.WFQ,
		Least:   replay.Answer{Value: new(125_000.0)},
		FIFO:    replay.Answer{Value: new(500_000.0)},
		Bound:   replay.Answer{Value: new(250_000.0)},
		Targets: []replay.Outcome{{Target: "loss at most 1%", AtMost: 0.01, Measured: 0.00758, Met: true}},
		Replays: 30,
	}
	says(t, Sizing(r), "The least rate under WFQ is 1 Mbit/s.", "FIFO 4 Mbit/s", "Bound 2 Mbit/s, by the guarantees",
		"loss at most 1% — met, with 0.758%", "full replay of that link, after 30 trials")
	omits(t, Sizing(r), "missed", "too little")

	r.Load = 1
	says(t, Sizing(r), "too little for all the traffic, whose mean rate is 500 kbit/s")
	r.Sizing.Find = scenario.FindWeight
	r.Sizing.Flow = "voice"
	says(t, Sizing(r), "The least weight of voice under WFQ")
}

func TestASizingWithoutAnAnswerSaysWhichTargetWasMissed(t *testing.T) {
	r := voiceAndWeb()
	r.Load = 2
	r.Sizing = &replay.Sizing{
		Find:   scenario.FindBuffer,
		System: "drr",
		Least:  replay.Answer{Note: "loss and delay conflict"},
		Bound:  replay.Answer{Note: "it needs a constant rate"},
		Targets: []replay.Outcome{
			{Target: "first", Measured: 0.25},
			{Target: "second", Met: true},
		},
	}
	says(t, Sizing(r), "None under DRR: loss and delay conflict.", "it needs a constant rate",
		"first — missed, with 25%", "second — met, with 0%", "the link as it was given")
	omits(t, Sizing(r), "The least", "by the guarantees", "too little")
}
