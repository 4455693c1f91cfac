package stored

import (
	"slices"
	"strconv"
	"testing"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
)

func TestOnlyTheLargestFlowsAndTheTrackedAreKept(t *testing.T) {
	const flows = 5 * mostListed
	var rows []results.FlowRow
	for i := range flows {
		size := i * 7 % flows // Every size comes once, and out of order.
		for _, system := range []string{"wfq", GPS} {
			rows = append(rows, results.FlowRow{Flow: strconv.Itoa(size), System: system, Bytes: int64(size)})
		}
	}
	r := &Result{Dir: t.TempDir(), Link: &Flow{Name: LinkName}}
	r.Files = []string{results.FlowRow{}.File(), results.FitRow{}.File()}
	testenv.Must(t, results.ReplaceTable(r.Dir, append(rows, results.FlowRow{Flow: LinkName, System: "wfq"})))
	testenv.Must(t, results.ReplaceTable(r.Dir, []results.FitRow{{Flow: "3"}}))
	testenv.Must(t, r.chooseFlows())

	var got, want []string
	for _, f := range r.Listed {
		got = append(got, f.Name)
		if len(f.Systems) != 2 || f.Tracked != (f.Name == "3") {
			t.Errorf("the flow %s has %d rows, and Tracked is %v", f.Name, len(f.Systems), f.Tracked)
		}
	}
	for i := range mostListed {
		want = append(want, strconv.Itoa(flows-1-i))
	}
	if !slices.Equal(got, append(want, "3")) || r.MainSystem() != "wfq" {
		t.Errorf("the flows are %v, under %s", got, r.MainSystem())
	}
}

func TestABacklogsFitIsThatOfTheFlowAloneAtTheLoadAskedFor(t *testing.T) {
	nu := func(system string, load, value float64) results.FitRow {
		return results.FitRow{
			System: system, Subject: Backlog, Model: "wb", Parameter: "nu", Load: &load, Value: &value,
		}
	}
	f := Flow{Fits: []results.FitRow{nu("wfq", 0.7, 0.1), nu(Alone, 0.7, 0.2), nu(Alone, 0.9, 0.3)}}
	testenv.Near(t, "ν at the first load", *f.Nu().Value, 0.2, 0)
	testenv.Near(t, "ν at the load 0.9", f.Law("wb", new(0.9)).Nu, 0.3, 0)
}
