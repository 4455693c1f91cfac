// Reproduce runs the papers' examples at length over ten seeds, and prints the rows of docs/papers.md.
// Run it from the repository's root: go run ./tools/reproduce -film PATH.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"regexp"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

const seeds = 10

// experiment is an example with some keys set, and what to read from each of its runs.
type experiment struct {
	file     string
	settings []string // keys and values in turn
	run      func(context.Context, *scenario.Scenario, replay.Options) (*replay.Result, error)
	read     func(*replay.Result) []figure
}

// figure is something measured, and theory's value for it or 0.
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
		if wanted.MatchString(e.file) {
			if err := e.print(); err != nil {
				log.Fatal(err)
			}
		}
	}
}

func (e experiment) print() error {
	base, err := scenario.Load("examples/papers/" + e.file + ".yaml")
	for pair := range slices.Chunk(e.settings, 2) {
		if err == nil {
			err = base.Set(pair[0], pair[1])
		}
	}
	if err != nil {
		return err
	}
	var found [seeds][]figure
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range found {
		s := base.Clone()
		s.Seed = int64(i + 1)
		group.Go(func() error {
			r, err := e.run(context.Background(), s, replay.Options{Serial: true})
			if err == nil && r.Violated() {
				err = fmt.Errorf("%s violates a guarantee with seed %d", e.file, s.Seed)
			} else if err == nil {
				found[i] = e.read(r)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for k, first := range found[0] {
		var values []float64
		var theory float64
		for _, figures := range found {
			values, theory = append(values, figures[k].measured), max(theory, figures[k].theory)
		}
		fmt.Printf("| %s | %s | %.4g | %.4g | %.3g | %.3g |\n", e.file, first.name, theory, stat.Mean(values, nil), slices.Min(values), slices.Max(values))
	}
	return nil
}
