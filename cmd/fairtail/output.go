package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

// output holds the flags that say where results go.
type output struct {
	dir   string
	force bool
}

func (o *output) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.dir, "out", "", "write the results to `DIR` (default: a new numbered folder under results/)")
	cmd.Flags().BoolVar(&o.force, "force", false, "replace DIR, if fairtail made it")
}

func (o *output) destination() results.Destination {
	if o.dir == "" {
		return results.Destination{Dir: "results", Numbered: true}
	}
	return results.Destination{Dir: o.dir, Force: o.force}
}

type job func(context.Context, *scenario.Scenario, replay.Options) (*replay.Result, error)

// jobFlags are those of a command that runs a scenario.
type jobFlags struct {
	given overrides
	output
}

func (c *jobFlags) options(cmd *cobra.Command) replay.Options {
	to := c.destination()
	return replay.Options{Dir: to.Dir, Numbered: to.Numbered, Force: to.Force, Stdin: cmd.InOrStdin(), Progress: progress.show}
}

func (c *jobFlags) show(cmd *cobra.Command, result *replay.Result, describe func(*replay.Result) string) error {
	return errors.Join(show(cmd, describe(result), result.Warnings), checkHeld(result))
}

// withJob completes a command that runs a scenario and prints a summary.
func withJob(cmd *cobra.Command, run job, describe func(*replay.Result) string, settings ...[]setting) *jobFlags {
	var c jobFlags
	c.given.register(cmd.Flags(), settings...)
	c.register(cmd)
	cmd.Args = needFiles
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := c.given.scenario(cmd, args)
		if err != nil {
			return err
		}
		result, err := run(cmd.Context(), s, c.options(cmd))
		if err != nil {
			return fail(err)
		}
		return c.show(cmd, result, describe)
	}
	return &c
}

func checkHeld(runs ...*replay.Result) error {
	for _, r := range runs {
		if r.Violated() {
			return fail(errors.New("a guarantee was violated, so do not trust these results; please report it with run.json"))
		}
	}
	return nil
}

func registerJSON(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print the summary as JSON")
}

func showJSON(cmd *cobra.Command, value any, warnings []string) error {
	line, err := summary.JSON(value)
	if err != nil {
		return fail(err)
	}
	return show(cmd, line, warnings)
}
