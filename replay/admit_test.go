package replay_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
)

func admit(t *testing.T, text string) *replay.Admission {
	t.Helper()
	a, err := replay.Admit(t.Context(), parse(t, text), replay.Options{})
	testenv.Must(t, err)
	return a
}

func TestAdmissionTellsAGivenWeightFromTheDefault(t *testing.T) {
	a := admit(t, `
link: {rate: 10B/s}
admit: {total_weight: 10}
weights: {named: 1}
flows:
  - {name: own, weight: 1, wb: {rate: 0.5B/s, nu: 0.9}}
  - {name: named, wb: {rate: 0.5B/s, nu: 0.8}}
  - {name: none, wb: {rate: 2B/s, nu: 0.7}}`)
	for i, want := range []bool{true, true, false} {
		if flow := a.Flows[i]; (flow.Weight != nil) != want {
			t.Errorf("%s has the given weight %v", flow.Name, flow.Weight)
		}
	}
}

func TestANewFlowIsRefusedForEachOfItsReasons(t *testing.T) {
	// The flow "heavy" is isolated only for as long as no other has a heavier tail.
	const text = `
link: {rate: 10B/s}
admit: {total_weight: 10, new: new}
flows:
  - {name: light, weight: 8, wb: {rate: 1B/s, nu: 0.9}}
  - {name: heavy, weight: 0, wb: {rate: 6B/s, nu: 0.5}}
  - {name: new, %s}`
	for newcomer, want := range map[string]string{
		"wb: {rate: 1B/s, nu: 0.95}":              "",
		"wb: {rate: 4B/s, nu: 0.95}":              "the load to 1.1",
		"weight: 3, wb: {rate: 1B/s, nu: 0.95}":   "asks for a weight of 3, and 2 is spare",
		"wb: {rate: 2.5B/s, nu: 0.95}":            "needs a weight above 2.5, and 2 is spare",
		"weight: 1.5, wb: {rate: 1B/s, nu: 0.25}": "heavy would lose its isolation",
	} {
		a := admit(t, fmt.Sprintf(text, newcomer))
		if a.Admitted != (want == "") || !strings.Contains(a.Refusal, want) {
			t.Errorf("%s: admitted is %v, with the refusal %q; want %q", newcomer, a.Admitted, a.Refusal, want)
		}
	}
}

func TestTheHeaviestFlowIsNotAdmittedAtWeightZero(t *testing.T) {
	const text = `
link: {rate: 10B/s}
admit: {total_weight: 10, new: new}
flows:
  - {name: light, weight: %g, wb: {rate: 2B/s, nu: 0.9}}
  - {name: middle, weight: %g, wb: {rate: 4B/s, nu: 0.7}}
  - {name: new, %s wb: {rate: 1B/s, nu: 0.5}}`
	for _, c := range []struct {
		light, middle float64
		given         string
		want          float64 // 0 for a refusal
	}{
		// The others leave the rate 4 and the weight 2, so λ/R(F) is 0.5.
		{3, 5, "", 0.501},
		{3, 5, "weight: 0,", 0.501},
		{3, 5, "weight: 0.25,", 0.25},
		{5, 5, "", 0},
	} {
		a := admit(t, fmt.Sprintf(text, c.light, c.middle, c.given))
		if a.Admitted != (c.want > 0) || a.Flows[2].Proposed != c.want {
			t.Errorf("%v: the weight is %g, with the refusal %q", c, a.Flows[2].Proposed, a.Refusal)
		}
		if a.Flows[0].Proposed != c.light || a.Flows[1].Proposed != c.middle {
			t.Errorf("%v: the others have %+v", c, a.Flows[:2])
		}
	}
}
