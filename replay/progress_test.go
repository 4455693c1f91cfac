package replay_test

import (
	"context"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

// stagesOf does a job, and returns its stages in their order and how far each said that it had come.
func stagesOf[T any](
	t *testing.T, job func(context.Context, *scenario.Scenario, replay.Options) (T, error), write string,
) (stages []string, reached map[string]float64) {
	t.Helper()
	s := parse(t, `{duration: 1s, size: {targets: [delay above 20ms for at most 1%]},
  flows: [{name: a, poisson: {rate: 1Mbit}}]}`)
	reached = make(map[string]float64)
	report := func(stage string, done float64) {
		if before, seen := reached[stage]; !seen {
			stages = append(stages, stage)
		} else if stage == "searching" && done < before || done > 1 {
			t.Errorf("%s went from %v to %v", stage, before, done)
		}
		reached[stage] = done
	}
	_, err := job(t.Context(), s, replay.Options{Progress: report, Write: write})
	testenv.Must(t, err)
	return stages, reached
}

func TestEachStepOfAFitReportsItsProgress(t *testing.T) {
	stages, reached := stagesOf(t, replay.Fit, "")
	want := []string{
		"replaying", "fitting backlogs", "fitting sizes and gaps",
		"gathering packets", "forecasting", "choosing models", "checking models",
	}
	if !slices.Equal(stages, want) {
		t.Errorf("the stages are %q", stages)
	}
	for stage, done := range reached {
		testenv.Near(t, stage, done, 1, 0.1)
	}
}

func TestAllTrialsOfASizeAreOneStage(t *testing.T) {
	stages, reached := stagesOf(t, replay.Size, "")
	if done := reached["searching"]; stages[0] != "searching" || stages[1] != "replaying" || done < 0.5 || done >= 1 {
		t.Errorf("the stages %q reach %v", stages, reached)
	}
}

func TestGeneratingReportsItsProgress(t *testing.T) {
	_, reached := stagesOf(t, replay.Generate, filepath.Join(t.TempDir(), "out.csv"))
	testenv.Near(t, "the part done", reached["generating"], 1, 0.1)
}
