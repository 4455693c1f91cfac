package input

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/scenario"
)

// prepared has two flows that send 300 B and 100 B in a second, on a link of 1000 B/s.
func prepared(t *testing.T) *Input {
	t.Helper()
	s, err := scenario.Parse("test.yaml", []byte(`
link: {rate: 1000B/s}
track: 1
weights: {a: 4}
shares: {b: 500B/s}
flows: [{trace: {path: "-"}}]`))
	testenv.Must(t, err)
	list := strings.NewReader("time,flow,bytes\n0,a,300\n1,b,100\n")
	in, err := Prepare(t.Context(), s, tracefile.Reader{Stdin: list}, Needs{})
	testenv.Must(t, err)
	t.Cleanup(in.Close)
	return in
}

func TestAnInputIsNotChangedByWhatIsMadeOfIt(t *testing.T) {
	in := prepared(t)
	state := func() string {
		return fmt.Sprintf("%+v %+v %v %s %v",
			in.Flows, in.Link, in.Tracked, in.Scenario.YAML(), testenv.Packets(t, in.Packets(nil)))
	}
	before := state()

	_, err := in.With(Change{Link: scenario.Link{Load: 0.1}, Weights: map[int]float64{0: 9, 1: 7}, DropShares: true})
	testenv.Must(t, err)
	in.Tracking([]int{1})
	in.NewResult().Flows[0].Weight = 100

	if after := state(); after != before {
		t.Errorf("the input was\n%s\nand is\n%s", before, after)
	}
}

func TestAChangedInputHasTheRatesOfItsOwnLink(t *testing.T) {
	in := prepared(t)
	for _, c := range []struct {
		change                  Change
		rate, share, guaranteed float64 // the last two are b's
	}{
		{Change{Link: in.Scenario.Link}, 1000, 500, 200},
		{Change{Link: scenario.Link{Load: 0.2}}, 2000, 500, 400},
		{Change{Link: scenario.Link{Load: 0.1}, DropShares: true}, 4000, 1000, 800},
		{Change{Link: scenario.Link{Rate: 1000}, Weights: map[int]float64{1: 6}}, 1000, 500, 600},
	} {
		other, err := in.With(c.change)
		testenv.Must(t, err)
		testenv.Near(t, "the link's rate", float64(other.Link.Rate), c.rate, 1e-9)
		testenv.Near(t, "b's share", float64(other.Flows[1].Share), c.share, 1e-9)
		testenv.Near(t, "b's guaranteed rate", float64(other.Flows[1].GuaranteedRate), c.guaranteed, 1e-9)
	}
}

func TestAFlowIsTrackedOnce(t *testing.T) {
	if tracked := prepared(t).Tracking([]int{1, 0, 1}).Tracked; !slices.Equal(tracked, []int{0, 1}) {
		t.Errorf("the tracked flows are %v", tracked)
	}
}
