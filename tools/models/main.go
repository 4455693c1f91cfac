// Models measures how well the model.yaml of a fit stands in for a real trace, and prints the table of docs/models.md.
// It takes the folder of the real traces, as FAIRTAIL_DATA names it for the tests:
//
//	go run ./tools/models -data PATH
//	go run ./tools/models -data PATH -only starwars
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Fit sees the loads 0.5, 0.7 and 0.9. The load 0.8 shows how a model does between them.
var loads = []float64{0.5, 0.7, 0.8, 0.9}

// The seeds are others than those with which fit checks its models.
const (
	firstSeed = 101
	seeds     = 9
)

func main() {
	data := flag.String("data", os.Getenv("FAIRTAIL_DATA"), "the `folder` of the real traces")
	only := flag.String("only", "", "use only the traces whose path matches this `pattern`")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	if *data == "" {
		log.Fatal("name the folder of the real traces with -data")
	}
	fmt.Print("| trace | flows |")
	for _, load := range loads {
		fmt.Printf(" load %v |", load)
	}
	fmt.Println()
	for _, t := range realTraces {
		if !wanted.MatchString(t.path) {
			continue
		}
		row, err := measure(t.scenario(*data))
		if err != nil {
			log.Fatalf("%s: %v", t.path, err)
		}
		fmt.Printf("| `%s` | %s |\n", filepath.Base(t.path), strings.Join(row, " | "))
	}
}

// measure returns the number of a trace's flows, and at each load its model's 99% backlog over its own.
func measure(trace *scenario.Scenario) ([]string, error) {
	models, flows, err := fittedModels(trace)
	if err != nil {
		return nil, err
	}
	row := []string{fmt.Sprint(flows)}
	for _, load := range loads {
		truth, err := backlog(trace, load, trace.Seed)
		if err != nil {
			return nil, err
		}
		ratios := make([]float64, seeds)
		for i := range ratios {
			modelled, err := backlog(models, load, int64(firstSeed+i))
			if err != nil {
				return nil, err
			}
			ratios[i] = modelled / truth
		}
		slices.Sort(ratios)
		row = append(row, fmt.Sprintf("%.2f", ratios[seeds/2]))
	}
	return row, nil
}

// fittedModels fits a trace, and reads the model.yaml that this writes.
func fittedModels(trace *scenario.Scenario) (models *scenario.Scenario, flows int, err error) {
	scratch, err := os.MkdirTemp("", "fairtail-models")
	if err != nil {
		return nil, 0, err
	}
	defer os.RemoveAll(scratch)
	fitted, err := replay.Fit(context.Background(), trace, replay.Options{Dir: filepath.Join(scratch, "fit")})
	if err != nil {
		return nil, 0, err
	}
	models, err = scenario.Load(filepath.Join(fitted.Dir, "model.yaml"))
	return models, len(fitted.Flows), err
}

// backlog replays a scenario, and returns the whole link's 99% backlog.
func backlog(s *scenario.Scenario, load float64, seed int64) (float64, error) {
	s = s.Clone()
	s.Link = scenario.Link{Load: load}
	s.Seed = seed
	s.Track = new(scenario.Track(0)) // The flows' own tails and bounds would only take time.
	r, err := replay.Run(context.Background(), s, replay.Options{})
	if err != nil {
		return 0, err
	}
	measured, _ := r.Link.In(replay.WFQ)
	percentile, ok := measured.Backlog.Quantile(0.99)
	if !ok {
		return 0, errors.New("the link's backlog has no tail")
	}
	return percentile, nil
}
