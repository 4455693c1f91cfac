package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/report"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

// output holds the flags that say where results go, and in what form.
type output struct {
	dir    string
	force  bool
	asJSON bool
	extras report.Extras
	fault  error // in making the extras, which is no reason to lose the tables
}

func (o *output) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.dir, "out", "", "write the results to `DIR` (default: a new numbered folder under results/)")
	cmd.Flags().BoolVar(&o.force, "force", false, "replace DIR, if fairtail made it")
	registerJSON(cmd, &o.asJSON)
	cmd.Flags().BoolVar(&o.extras.CSV, "csv", false, "also write the tables as CSV, to DIR/csv")
	cmd.Flags().StringSliceVar(&o.extras.Figures, "figures", nil, "also save each figure as `svg,pdf,png`, to DIR/figures")
	cmd.Flags().BoolVar(&o.extras.NoPage, "no-report", false, "leave out report.html")
	cmd.PreRunE = func(*cobra.Command, []string) error { return o.extras.Check() }
}

func (o *output) complete(ctx context.Context) func(dir string) error {
	return func(dir string) error {
		o.fault = o.extras.Add(ctx, dir)
		return ctx.Err()
	}
}

// conclude prints the summary of a folder.
func (o *output) conclude(cmd *cobra.Command, dir, text string, warnings []string) error {
	if o.asJSON {
		return cmp.Or(showStored(cmd, dir, warnings), fail(o.fault))
	}
	return cmp.Or(show(cmd, text, warnings), fail(o.fault))
}

func showStored(cmd *cobra.Command, dir string, warnings []string) error {
	r, err := stored.Open(dir)
	if err != nil {
		return fail(err)
	}
	members, err := r.Summary()
	if err != nil {
		return fail(err)
	}
	return showJSON(cmd, members, warnings)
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
	return replay.Options{Dir: to.Dir, Numbered: to.Numbered, Force: to.Force, Stdin: cmd.InOrStdin(), Progress: progress.show, Complete: c.complete(cmd.Context())}
}

func (c *jobFlags) show(cmd *cobra.Command, result *replay.Result, describe func(*replay.Result) string) error {
	return errors.Join(c.conclude(cmd, result.Dir, describe(result), result.Warnings), checkHeld(result))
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
