// Capacity compares the figures of "fairtail capacity" with long simulations, and prints the table of
// docs/capacity.md. The whole table takes about six minutes of CPU time.
//
//	go run ./tools/capacity
//	go run ./tools/capacity -only idle -length 0.1
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"regexp"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

func main() {
	only := flag.String("only", "", "run only the trials whose name matches this `pattern`")
	length := flag.Float64("length", 1, "multiply the length of each simulation by this `factor`")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("| sources | link, buffer | simulated overflow | estimate | cautious | asymptote " +
		"| simulated loss | estimated loss |")
	for _, t := range trials {
		if !wanted.MatchString(t.name) {
			continue
		}
		t.periods *= *length
		row, err := t.row(context.Background())
		if err != nil {
			log.Fatalf("%s: %v", t.name, err)
		}
		fmt.Println(row)
	}
}

func (t trial) row(ctx context.Context) (string, error) {
	s, err := scenario.Parse(t.name, t.scenario())
	if err != nil {
		return "", err
	}
	s.Capacity.Method = scenario.MethodEstimate
	r, err := replay.Capacity(ctx, s, replay.Options{})
	if err != nil {
		return "", err
	}
	own := r.Region.Own
	if own == nil {
		return "", errors.New("the load is not below 1")
	}
	overflows, losses, err := simulate(ctx, s, r.Region.Margin, t.periods)
	if err != nil {
		return "", err
	}
	asymptote := figure(own.OverflowAsymptote)
	if own.Crowded {
		asymptote = "~" + asymptote
	}
	cells := []string{
		t.name, t.rate + ", " + t.buffer,
		measured(overflows), figure(own.OverflowEstimate), figure(own.OverflowCautious), asymptote,
		measured(losses), figure(own.Loss),
	}
	return "| " + strings.Join(cells, " | ") + " |", nil
}

// figure writes two digits, as in 8.1e-6.
func figure(x float64) string { return strings.Replace(fmt.Sprintf("%.1e", x), "e-0", "e-", 1) }

// measured returns the mean of the runs, with its standard error.
func measured(runs []float64) string {
	mean, deviation := stat.MeanStdDev(runs, nil)
	if mean == 0 {
		return "0"
	}
	return fmt.Sprintf("%s ± %.0f%%", figure(mean), 100*stat.StdErr(deviation, float64(len(runs)))/mean)
}
