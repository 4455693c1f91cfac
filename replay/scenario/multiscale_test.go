package scenario_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay/scenario"
)

func resolveMultiscale(keys string) (*scenario.Scenario, error) {
	s, err := scenario.Parse("s.yaml", []byte("flows: [{name: a, multiscale: {rate: 1Mbit, block: 1s, "+keys+"}}]"))
	if err != nil {
		return nil, err
	}
	return s.Resolved()
}

func TestFaultsOfAMultiscaleModel(t *testing.T) {
	const scales = "peaks: 1.5, spreads: 0.1, "
	many := "[" + strings.Repeat("1, ", 40) + "1]"
	for keys, want := range map[string][]string{
		"peaks: [1.5, 1.4], spreads: [0, 0]":    {"peaks[1]", "from 1.5 to 3"},
		"peaks: [2.1], spreads: [0]":            {"peaks[0]", "from 1 to 2"},
		"peaks: [1, 1], spreads: [0]":           {"spreads", "one for each"},
		"peaks: [1], spreads: [1.1]":            {"spreads[0]", "between 0 and 1"},
		"peaks: " + many + ", spreads: " + many: {"peaks", "limit of 40"},
		scales + "fps: 25, sizes: 100":          {"fps", "keep one"},
		scales + "group: [2, 1]":                {"add fps"},
		scales + "fps: 25, group: [0, 0]":       {"group", "above 0"},
		scales + "sizes: [64, 1500], mix: [1]":  {"mix", "one for each"},
	} {
		_, err := resolveMultiscale(keys)
		testenv.Says(t, err, want...)
	}
}

func TestALongListIsWrappedAndReadBack(t *testing.T) {
	s, err := resolveMultiscale("peaks: 1, spreads: 0, fps: 25, group: [" + strings.Repeat("0.125, ", 60) + "8]")
	testenv.Must(t, err)
	for line := range strings.Lines(string(s.YAML())) {
		if len(line) > 120 {
			t.Errorf("a line is too long: %s", line)
		}
	}
	again, err := scenario.Parse("s.yaml", s.YAML())
	testenv.Must(t, err)
	if !slices.Equal(again.Flows[0].Multiscale.Group, s.Flows[0].Multiscale.Group) {
		t.Errorf("the group changed in\n%s", s.YAML())
	}
}
