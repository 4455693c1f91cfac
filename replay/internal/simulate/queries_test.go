package simulate

import (
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/theory/twostate"
	"github.com/fairtail/fairtail/traces"
)

// Every time scale sees the same bursts, so adding their bounds would count the time twice.
func TestLongBurstsGiveTheBestBoundOfAnyOneScale(t *testing.T) {
	pass := Pass{window: window{end: traces.Instant{After: 1000}}}
	for _, step := range []float64{4, 1} {
		// For 100 s the input is twice the link's 10 B/s.
		runs := twostate.NewRuns(10, step)
		runs.Add(20*step, int64(100/step))
		runs.Add(0, 1)
		pass.runs = append(pass.runs, runs)
	}
	coarse, fine := pass.runs[0].SecondsAbove(100), pass.runs[1].SecondsAbove(100)
	if coarse <= 0 || fine <= coarse {
		t.Fatalf("the scales give %g s and %g s", coarse, fine)
	}
	testenv.Near(t, "the bound", pass.LongBursts()(100), fine/1000, 1e-15)
}
