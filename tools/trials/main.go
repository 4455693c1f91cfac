// Trials fits seeded samples of known laws, and prints each estimator's bias and how often its
// 95% interval covered the truth. Run it with go run ./tools/trials.
package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"runtime"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/traces/synth"
)

// outcome is one estimate beside the truth. An estimator that declines to answer gives none.
type outcome struct {
	estimator string
	fit.Estimate
	truth float64
}

// experiment draws one sample, and estimates from it.
type experiment struct {
	data string
	run  func(*rand.Rand) []outcome
}

func main() {
	trials := flag.Int("trials", 200, "samples for each row")
	only := flag.String("only", "", "run only the rows whose data match this `pattern`")
	flag.Parse()
	fmt.Println("| data | estimator | truth | bias | spread | covered | answers |\n|---|---|---|---|---|---|---|")
	for _, e := range experiments() {
		if matched, _ := regexp.MatchString(*only, e.data); matched {
			e.report(*trials)
		}
	}
}

func (e experiment) report(trials int) {
	results := make([][]outcome, trials)
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range results {
		workers.Go(func() error {
			results[i] = e.run(synth.Random(int64(i+1), e.data))
			return nil
		})
	}
	_ = workers.Wait()
	var order []string
	byEstimator := make(map[string][]outcome)
	for _, outcomes := range results {
		for _, o := range outcomes {
			if byEstimator[o.estimator] == nil {
				order = append(order, o.estimator)
			}
			byEstimator[o.estimator] = append(byEstimator[o.estimator], o)
		}
	}
	for _, name := range order {
		outcomes := byEstimator[name]
		var misses []float64
		var covered float64
		for _, o := range outcomes {
			if misses = append(misses, o.Value-o.truth); o.Low <= o.truth && o.truth <= o.High {
				covered++
			}
		}
		if outcomes[0].Rough {
			name += " (rough)"
		}
		bias, spread := stat.MeanStdDev(misses, nil)
		fmt.Printf("| %s | %s | %g | %+.3f | %.3f | %.0f%% | %d |\n", e.data, name, outcomes[0].truth, bias, spread, 100*covered/float64(len(outcomes)), len(outcomes))
	}
}
