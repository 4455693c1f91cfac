// Reproduce runs the papers' examples at length, each with ten seeds, and prints the simulated figures of
// docs/papers.md beside those of the formulas. Run it from the repository's root:
//
//	go run ./tools/reproduce -film PATH
//	go run ./tools/reproduce -only long-tail
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

var seeds = []int64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}

// experiment is an example with some keys changed, and what to read from each of its runs.
type experiment struct {
	file     string // in examples/papers, without the extension
	settings []setting
	job      func(context.Context, *scenario.Scenario, replay.Options) (*replay.Result, error)
	read     reader
}

// setting overrides a key of a scenario.
type setting struct{ key, value string }

// reader picks figures from a result. It returns the same ones, in the same order, for every seed.
type reader func(*replay.Result) []figure

// figure is something measured, beside theory's value for it. That is 0 where theory has none.
type figure struct {
	name             string
	measured, theory float64
}

func main() {
	film := flag.String("film", "", "the `path` of the Star Wars trace; without it that experiment is left out")
	only := flag.String("only", "", "run only the examples whose name matches this `pattern`")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("| example | figure | theory | mean of the seeds | least | most |")
	for _, e := range experiments(*film) {
		if !wanted.MatchString(e.file) {
			continue
		}
		runs, err := e.run()
		if err != nil {
			log.Fatal(err)
		}
		printRows(e.file, runs)
	}
}

func (e experiment) load() (*scenario.Scenario, error) {
	s, err := scenario.Load("examples/papers/" + e.file + ".yaml")
	if err != nil {
		return nil, err
	}
	for _, setting := range e.settings {
		if err := s.Set(setting.key, setting.value); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// run returns the figures of each seed. The seeds are spread over the cores, so each run keeps to one.
func (e experiment) run() ([][]figure, error) {
	base, err := e.load()
	if err != nil {
		return nil, err
	}
	ctx := context.Background()
	runs := make([][]figure, len(seeds))
	err = parallel.Each(ctx, seeds, func(seed int64) error {
		s := base.Clone()
		s.Seed = seed
		result, err := e.job(ctx, s, replay.Options{Serial: true})
		if err != nil {
			return err
		}
		if result.Violated() {
			return fmt.Errorf("%s violates a guarantee with seed %d", e.file, seed)
		}
		runs[slices.Index(seeds, seed)] = e.read(result)
		return nil
	})
	return runs, err
}

func printRows(file string, runs [][]figure) {
	for k, first := range runs[0] {
		var measured []float64
		var theory float64 // it is 0 in a run that never reached the figure's level, so the largest is taken
		for _, figures := range runs {
			measured = append(measured, figures[k].measured)
			theory = max(theory, figures[k].theory)
		}
		fmt.Printf("| %s | %s | %.4g | %.4g | %.3g | %.3g |\n",
			file, first.name, theory, stat.Mean(measured, nil), slices.Min(measured), slices.Max(measured))
	}
}
