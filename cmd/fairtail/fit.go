package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

var (
	sampleSettings = []setting{
		{"discrete", "", "fit a discrete power law to sizes or samples, which must be whole numbers", key("fit.discrete")},
		{"min", "X", "where the Pareto tail of sizes or samples starts (default: search)", key("fit.min")},
		{"bootstrap", "N", "test each Pareto law on N made-up samples; 1000 gives p to about 0.02", key("fit.bootstrap")},
	}
	fitSettings = []setting{
		{"rate", "RATE,...", "service rates, such as 416kbit,535kbit", several("link.rate", "fit.rates")},
		{"load", "LOAD,...", "choose the rates at which the input makes these loads (default 0.9)", several("link.load", "fit.loads")},
		{"burst-gap", "TIME", "a longer gap ends a burst (default: three times the median gap)", key("fit.burst_gap")},
	}
)

// several gives the first of some values to one key, and the rest to another.
func several(first, rest string) func(*scenario.Scenario, string) error {
	return func(s *scenario.Scenario, values string) error {
		s.Fit.Loads, s.Fit.Rates = nil, nil
		head, others, more := strings.Cut(values, ",")
		if err := s.Set(first, head); err != nil || !more {
			return err
		}
		return s.Set(rest, others)
	}
}

func fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit TRACE... | SCENARIO.yaml | --samples FILE",
		Short: "Tell how heavy the tails of a trace are, and how long its memory",
		Long: `Fit gives each flow a Weibull bound on its backlog, alone at its share of the
link; Pareto and rival laws for its sizes, gaps, bursts and silences; its Hurst
parameter by five estimators; and an on/off source that stands for it. It uses
every value, and says when the data cannot support an answer.`,
		Example: `  fairtail fit examples/clip.csv --load 0.5,0.7,0.9
  fairtail fit examples/loopback.pcap --by proto
  fairtail fit --samples sizes.txt --discrete --bootstrap 1000`,
	}
	var file replay.SampleFile
	cmd.Flags().StringVar(&file.Path, "samples", "", "fit the numbers in `FILE` in place of a trace")
	cmd.Flags().StringVar(&file.Column, "column", "", "the `NAME` or number of their column, if the file has several")
	c := withJob(cmd, replay.Fit, summary.Fit, fitSettings, sampleSettings, runSettings, traceSettings)
	onTraces := cmd.RunE
	cmd.Args = nil
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if file.Path == "" && file.Column != "" {
			return errors.New("--column is for --samples; a trace takes --columns")
		} else if file.Path != "" {
			return fitSamples(cmd, args, c, file)
		}
		if err := needFiles(cmd, args); err != nil {
			return err
		}
		return onTraces(cmd, args)
	}
	return cmd
}

func fitSamples(cmd *cobra.Command, args []string, c *jobFlags, file replay.SampleFile) error {
	if len(args) > 0 {
		return errors.New("--samples stands in place of traces; give one or the other")
	}
	for _, given := range c.given {
		if given.flag != "seed" && given.flag != "encoding" && !slices.ContainsFunc(sampleSettings, func(s setting) bool { return s.flag == given.flag }) {
			return errors.New("--" + given.flag + " is for traces; leave it out with --samples")
		}
	}
	s := ofTraces([]string{file.Path})
	if err := c.given.apply(cmd, s); err != nil {
		return err
	}
	file.Fit, file.Seed, file.Encoding = s.Fit, s.Seed, s.Flows[0].Trace.Encoding
	result, err := replay.FitSamples(cmd.Context(), file, c.options(cmd))
	if err != nil {
		return fail(err)
	}
	return c.show(cmd, result, summary.Samples)
}
