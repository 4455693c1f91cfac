package discipline_test

import (
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/scenario"
)

func TestNamesInAnyCaseBecomeTheProperOnes(t *testing.T) {
	given := scenario.New()
	given.Link.Schedulers = []string{"WF2Q+", "VirtualClock", "mine", "Fifo", "FIFO"}
	s, err := discipline.Resolve(given, discipline.Own{"Mine": pgps.FIFO, "Fifo": pgps.FIFO})
	testenv.Must(t, err)
	if want := []string{"wf2q+", "virtualclock", "Mine", "Fifo", "fifo"}; !slices.Equal(s.Link.Schedulers, want) {
		t.Errorf("got %q, want %q", s.Link.Schedulers, want)
	}
	if given.Link.Schedulers[0] != "WF2Q+" {
		t.Error("the caller's scenario was changed")
	}
}
