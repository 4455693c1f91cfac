// Package demo runs the experiment behind "fairtail demo".
//
// Synthetic video with long memory shares a link with on/off web traffic. The
// same packets are replayed twice, with different weights, to show that the web
// flow inherits the video's heavy tail unless its weight guarantees it more
// than its mean rate. Get the experiment from [Scenario], change its seed if
// you like, and pass it to [Run].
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

// weightings are the weights of the two runs.
var weightings = []struct{ video, web float64 }{
	{video: 0.7, web: 0.3}, // Web is guaranteed less than its mean rate.
	{video: 0.4, web: 0.6}, // Web is guaranteed more.
}

// Scenario returns the experiment without its weights. Its flows are video and web, in that order.
func Scenario() (*scenario.Scenario, error) { return scenario.Parse("demo.yaml", experiment) }

// Run replays the experiment with each weighting into a subfolder of its own, and returns the
// results and the folder that holds them. That folder appears whole or not at all: Run calls
// complete just before, so that the caller can add to it.
func Run(
	ctx context.Context, s *scenario.Scenario, destination results.Destination, complete func(dir string) error,
) (runs []*replay.Result, dir string, err error) {
	folder, err := results.Stage(destination)
	if err != nil {
		return nil, "", err
	}
	defer folder.Discard()

	video, web := &s.Flows[0], &s.Flows[1]
	for _, weights := range weightings {
		video.Weight = new(weights.video)
		web.Weight = new(weights.web)
		name := fmt.Sprintf("video-%g-web-%g", weights.video, weights.web)
		run, err := replay.Run(ctx, s, replay.Options{Dir: folder.Path(name)})
		if err != nil {
			return nil, "", err
		}
		runs = append(runs, run)
	}

	manifest, err := folder.Manifest("demo")
	if err != nil {
		return nil, "", err
	}
	if err := folder.WriteRun(manifest); err != nil {
		return nil, "", err
	}
	if err := complete(folder.Path("")); err != nil {
		return nil, "", err
	}
	dir, err = folder.Commit()
	return runs, dir, err
}
