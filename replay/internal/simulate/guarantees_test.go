package simulate

import (
	"slices"
	"testing"

	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// The engines keep their guarantees, so only a made-up gap can show that a broken one would be reported.
func TestAGuaranteeFailsJustBeyondItsLimitAndItsSlack(t *testing.T) {
	const packet, slack = 1500, 0.25
	for _, c := range []struct {
		name  string
		limit float64
		set   func(gap *pgps.Gap, bytes float64)
	}{
		{result.Lateness, packet, func(gap *pgps.Gap, bytes float64) { gap.Lateness = bytes }},
		{result.ExcessBacklog, packet, func(gap *pgps.Gap, bytes float64) { gap.Lag = bytes }},
		{result.Lead, packet, func(gap *pgps.Gap, bytes float64) { gap.Lead = bytes }},
		{result.TotalBacklog, 0, func(gap *pgps.Gap, bytes float64) { gap.Total = bytes }},
	} {
		failedAt := func(bytes float64) []string {
			gap := pgps.Gap{LargestPacket: packet, Slack: slack}
			c.set(&gap, bytes)
			var failed []string
			for _, g := range checkGuarantees(discipline.Named("wf2q", nil), gap, &input.Link{Rate: 1000}) {
				if !g.Held {
					failed = append(failed, g.Name)
				}
			}
			return failed
		}
		if failed := failedAt(c.limit + slack); len(failed) > 0 {
			t.Errorf("with %s within the slack, %v failed", c.name, failed)
		}
		if failed := failedAt(c.limit + 2*slack); !slices.Equal(failed, []string{c.name}) {
			t.Errorf("with %s beyond the slack, %v failed", c.name, failed)
		}
	}
}

func TestEachSchedulerIsHeldToWhatIsProvedOfIt(t *testing.T) {
	for scheduler, want := range map[string][]string{
		"wfq":   {result.Lateness, result.ExcessBacklog, result.TotalBacklog},
		"wf2q":  {result.Lateness, result.ExcessBacklog, result.Lead, result.TotalBacklog},
		"wf2q+": {result.TotalBacklog},
		"fifo":  {result.TotalBacklog},
		"own":   {result.TotalBacklog},
	} {
		var got []string
		for _, g := range checkGuarantees(discipline.Named(scheduler, nil), pgps.Gap{}, &input.Link{Rate: 1000}) {
			got = append(got, g.Name)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s is held to %v, want %v", scheduler, got, want)
		}
	}
}

func TestLatenessIsInSecondsUnlessTheRateVaries(t *testing.T) {
	gap := pgps.Gap{FlowGap: pgps.FlowGap{Lateness: 500}, LargestPacket: 1500, Slack: 1}
	constant := &input.Link{Rate: 1000}
	varying := &input.Link{Rate: 1000, Schedule: new(traces.Schedule)}
	for link, want := range map[*input.Link]result.Guarantee{
		constant: {Name: result.Lateness, Worst: 0.5, Limit: 1.5, Tolerance: 0.001},
		varying:  {Name: result.LatenessInService, Worst: 500, Limit: 1500, Tolerance: 1},
	} {
		want.System, want.Held = result.WFQ, true
		if got := checkGuarantees(discipline.Named("wfq", nil), gap, link)[0]; got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
