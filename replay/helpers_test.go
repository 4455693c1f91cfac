package replay_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
)

func parse(t testing.TB, text string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse("test.yaml", []byte(text))
	testenv.Must(t, err)
	return s
}

// run replays a scenario, which must keep every guarantee.
func run(t *testing.T, text string) *replay.Result {
	t.Helper()
	return runScenario(t, parse(t, text))
}

func runScenario(t *testing.T, s *scenario.Scenario) *replay.Result {
	t.Helper()
	r, err := replay.Run(t.Context(), s, replay.Options{})
	testenv.Must(t, err)
	if r.Violated() {
		t.Errorf("violated: %+v %+v", r.Guarantees, r.BoundChecks())
	}
	return r
}

func file(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testenv.Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func in(t *testing.T, flow *replay.Flow, system replay.System) tail.Measurement {
	t.Helper()
	m, ok := flow.In(system)
	if !ok {
		t.Fatalf("%s was not measured in %s", flow.Name, system)
	}
	return m
}

func warns(r *replay.Result, code result.WarningCode) bool {
	return slices.Contains(r.WarningCodes, code)
}

func hasBound(r *replay.Result, name string) bool { return slices.Contains(boundNames(r), name) }

func boundNames(r *replay.Result) (names []string) {
	for _, check := range r.BoundChecks() {
		names = append(names, check.Name)
	}
	return names
}
