// Trials measures how good the estimators of the package fit are. It draws seeded samples of known laws, and prints
// each estimator's bias and how often its 95% interval covered the truth. That is counted apart for the intervals
// that are marked as rough. These are the figures of docs/fitting.md.
//
//	go run ./tools/trials
//	go run ./tools/trials -only Weibull -trials 50
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/traces/synth"
)

// experiment is one kind of data, and the estimators that are tried on it.
type experiment struct {
	data string // describes the data; it is also part of the seed, so a new text gives new samples
	// family names the experiments whose outcomes are also summed up together, or is empty.
	family string
	// trial draws one sample, and estimates from it.
	trial func(*rand.Rand) []outcome
}

// outcome is one estimate beside the truth. An estimator that declines to answer gives no outcome.
type outcome struct {
	estimator string
	fit.Estimate
	truth float64
}

func main() {
	trials := flag.Int("trials", 200, "samples for each row")
	only := flag.String("only", "", "run only the rows whose data match this `pattern`")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("| data | estimator | truth | bias | spread | covered | unmarked, covered | rough, covered |")
	fmt.Println("|---|---|---|---|---|---|---|---|")
	families := make(map[string][]outcome)
	for _, e := range slices.Concat(experiments(), heavyExperiments()) {
		if !wanted.MatchString(e.data) {
			continue
		}
		outcomes, err := e.run(*trials)
		if err != nil {
			log.Fatal(err)
		}
		for _, group := range byEstimator(outcomes) {
			fmt.Println(row(e.data, group))
		}
		if e.family != "" {
			families[e.family] = append(families[e.family], outcomes...)
		}
	}
	printFamilies(families)
}

func printFamilies(families map[string][]outcome) {
	fmt.Println("\n| family | estimator | unmarked, covered | rough, covered |")
	fmt.Println("|---|---|---|---|")
	for _, family := range slices.Sorted(maps.Keys(families)) {
		for _, group := range byEstimator(families[family]) {
			fmt.Printf("| %s | %s | %s |\n", family, group[0].estimator, coverageByMark(group))
		}
	}
}

// run does the trials on all cores, and returns their outcomes in the order of their seeds.
func (e experiment) run(trials int) ([]outcome, error) {
	seeds := make([]int64, trials)
	for i := range seeds {
		seeds[i] = int64(i + 1)
	}
	bySeed := make([][]outcome, trials)
	err := parallel.Each(context.Background(), seeds, func(seed int64) error {
		bySeed[seed-1] = e.trial(synth.Random(seed, e.data))
		return nil
	})
	return slices.Concat(bySeed...), err
}

// byEstimator groups the outcomes, with the estimators in the order in which they first answered.
func byEstimator(outcomes []outcome) (groups [][]outcome) {
	places := make(map[string]int)
	for _, o := range outcomes {
		place, known := places[o.estimator]
		if !known {
			place = len(groups)
			places[o.estimator] = place
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], o)
	}
	return groups
}

// row sums up the outcomes of one estimator as a row of the table.
func row(data string, outcomes []outcome) string {
	var deviations []float64
	for _, o := range outcomes {
		deviations = append(deviations, o.Value-o.truth)
	}
	bias, spread := stat.MeanStdDev(deviations, nil)
	return fmt.Sprintf("| %s | %s | %.3g | %+.3f | %.3f | %s | %s |",
		data, outcomes[0].estimator, outcomes[0].truth, bias, spread, coverage(outcomes), coverageByMark(outcomes))
}

// coverageByMark returns two cells of a row: the coverage of the unmarked intervals, and that of the rough ones.
func coverageByMark(outcomes []outcome) string {
	var unmarked, rough []outcome
	for _, o := range outcomes {
		if o.Rough {
			rough = append(rough, o)
		} else {
			unmarked = append(unmarked, o)
		}
	}
	return coverage(unmarked) + " | " + coverage(rough)
}

// coverage says how many of the intervals held the truth, as in "95% of 200".
func coverage(outcomes []outcome) string {
	if len(outcomes) == 0 {
		return "none"
	}
	var covered float64
	for _, o := range outcomes {
		if o.Low <= o.truth && o.truth <= o.High {
			covered++
		}
	}
	return fmt.Sprintf("%.0f%% of %d", 100*covered/float64(len(outcomes)), len(outcomes))
}
