// Package demo runs the built-in experiment.
package demo

import (
	"context"
	_ "embed"
	"fmt"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

//go:embed demo.yaml
var experiment []byte

// The first guarantees the web flow less than its mean rate, the second more.
var weightings = [][2]float64{{0.7, 0.3}, {0.4, 0.6}}

// Scenario returns the experiment without its weights.
func Scenario() (*scenario.Scenario, error) { return scenario.Parse("demo.yaml", experiment) }

// Run replays the experiment with each weighting, into a subfolder each, and returns where those are.
func Run(ctx context.Context, s *scenario.Scenario, destination results.Destination, complete func(dir string) error) (runs []*replay.Result, dir string, err error) {
	folder, err := results.Stage(destination)
	if err != nil {
		return nil, "", err
	}
	defer folder.Discard()
	for _, weights := range weightings {
		s.Flows[0].Weight, s.Flows[1].Weight = &weights[0], &weights[1]
		name := fmt.Sprintf("video-%g-web-%g", weights[0], weights[1])
		run, err := replay.Run(ctx, s, replay.Options{Dir: folder.Path(name)})
		if err != nil {
			return nil, "", err
		}
		runs = append(runs, run)
	}
	manifest, err := folder.Manifest("demo")
	if err == nil {
		err = folder.WriteRun(manifest)
	}
	if err == nil {
		err = complete(folder.Path(""))
	}
	if err == nil {
		dir, err = folder.Commit()
	}
	return runs, dir, err
}
