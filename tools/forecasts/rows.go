package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/forecast"
)

// outcome is a forecast beside the true backlog.
type outcome struct {
	forecast.Backlog
	truth float64
}

const forecastHeading = "| traffic | probability | methods | off by | within 2 | within 3 | covered | width |\n" +
	"|---|---|---|---|---|---|---|---|"

// forecastRow sums up some outcomes. All figures after the methods are of the forecasts that were given.
func forecastRow(name string, probability float64, outcomes []outcome) string {
	methods := make(map[forecast.Method]int)
	var factors, widths []float64
	var withinTwo, withinThree, covered int
	for _, o := range outcomes {
		methods[o.Method]++
		if o.Method == forecast.None {
			continue
		}
		factor := max(o.Bytes.Value/o.truth, o.truth/o.Bytes.Value)
		factors = append(factors, factor)
		widths = append(widths, o.Bytes.High/o.Bytes.Low)
		withinTwo += count(factor <= 2)
		withinThree += count(factor <= 3)
		covered += count(covers(o.Bytes, o.truth))
	}
	start := fmt.Sprintf("| %s | %.0e | %s |", name, probability, listed(methods))
	if len(factors) == 0 {
		return start + " | | | | |"
	}
	return start + fmt.Sprintf(" %.2f | %d | %d | %d of %d | %.1f |",
		median(factors), withinTwo, withinThree, covered, len(factors), median(widths))
}

func listed(methods map[forecast.Method]int) string {
	byCount := func(a, b forecast.Method) int { return cmp.Or(methods[b]-methods[a], cmp.Compare(a, b)) }
	var parts []string
	for _, method := range slices.SortedFunc(maps.Keys(methods), byCount) {
		parts = append(parts, fmt.Sprintf("%d `%s`", methods[method], method))
	}
	return strings.Join(parts, ", ")
}

const nuHeading = "| traffic | 2 − 2H | `wb_scaling` applies | bias | spread | covered | covered, if rough |\n" +
	"|---|---|---|---|---|---|---|"

// nuRow sums up the slopes of all traces, whether the formula applies to them or not.
func nuRow(name string, truth float64, slopes []slope) string {
	var errors []float64
	var applies int
	var covered, given [2]int // firm, and then rough
	for _, s := range slopes {
		if s.Value == 0 {
			continue
		}
		errors = append(errors, s.Value-truth)
		applies += count(s.applies)
		given[count(s.Rough)]++
		covered[count(s.Rough)] += count(covers(s.Estimate, truth))
	}
	bias, spread := stat.MeanStdDev(errors, nil)
	return fmt.Sprintf("| %s | %.1f | %d | %+.3f | %.3f | %d of %d | %d of %d |",
		name, truth, applies, bias, spread, covered[0], given[0], covered[1], given[1])
}

func covers(e fit.Estimate, truth float64) bool { return e.Low <= truth && truth <= e.High }

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return math.Sqrt(sorted[len(sorted)/2] * sorted[(len(sorted)-1)/2])
}
