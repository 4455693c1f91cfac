package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
)

// The tests make their results up, with figures from which the right answer can be worked out by hand.

// replayOf returns a replay under WFQ, with the given flows on a link that lost nothing.
func replayOf(flows ...*stored.Flow) *stored.Result {
	r := &stored.Result{Listed: flows, Link: &stored.Flow{Name: stored.LinkName}}
	r.Command = "replay"
	r.Flows = len(flows)
	r.Link.Systems = []results.FlowRow{{System: "wfq", Bytes: 10_000}, {System: stored.GPS, Bytes: 10_000}}
	return r
}

// flowWith returns a tracked flow with the given mean backlogs under WFQ and alone.
func flowWith(name string, shared, alone float64) *stored.Flow {
	return &stored.Flow{Name: name, Tracked: true, Systems: []results.FlowRow{
		{System: "wfq", Bytes: 5000, MeanBacklog: shared},
		{System: stored.Alone, Bytes: 5000, MeanBacklog: alone},
	}}
}

// delayedFlow returns a tracked flow whose 99% delay under WFQ is the given one, and whose longest is twice that.
func delayedFlow(name string, delay float64) *stored.Flow {
	f := flowWith(name, 100, 100)
	f.Systems[0].MeanDelay = new(delay / 4)
	f.Systems[0].MaxDelay = new(2 * delay)
	f.Tails = []results.TailRow{
		{System: "wfq", Metric: stored.Delay, Level: 0, CCDF: 1},
		{System: "wfq", Metric: stored.Delay, Level: delay, CCDF: 0.01},
		{System: "wfq", Metric: stored.Delay, Level: 2 * delay, CCDF: 0},
	}
	return f
}

// says fails unless a text holds all the parts.
func says(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

// omits fails if a text holds any of the parts.
func omits(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not have %q", text, part)
		}
	}
}

func equal[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

// findingsOf returns the findings of a folder's page as one text.
func findingsOf(r *stored.Result) string { return strings.Join(pageOf(r).Findings, "\n") }
