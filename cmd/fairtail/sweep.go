package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/sweep"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

type sweepFlags struct {
	jobFlags
	vary               []string
	seeds              int
	shard              string
	slurm, printScript bool
	array              sweep.Array
}

func sweepCommand() *cobra.Command {
	var c sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO.yaml | TRACE... --vary KEY=A,B --seeds N",
		Short: "Replay over a grid of settings and seeds, on all cores or on Slurm",
		Long: `Sweep replays every setting with every seed into one Parquet dataset, and pools
the seeds. Repeating the command does only the runs that are missing, also with
more values or seeds. It never mixes in another scenario or input.`,
		Example: `  fairtail sweep examples/video-and-web.yaml --vary link.load=0.5,0.7,0.9 --seeds 5 --out loads
  fairtail sweep examples/video-and-web.yaml --seeds 200 --out seeds --slurm --sbatch=--time=30`,
		Args: needFiles,
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&c.vary, "vary", nil, "a key of the scenario and its values, as `KEY=A,B,C`; repeatable")
	flags.IntVar(&c.seeds, "seeds", 1, "run `N` seeds, from the scenario's on")
	flags.StringVar(&c.shard, "shard", "", "do only one `PART/OF` the runs, such as 3/16, and do not pool")
	flags.BoolVar(&c.slurm, "slurm", false, "submit the parts as a Slurm job array, wait for them, and pool")
	flags.BoolVar(&c.printScript, "print-script", false, "only print the script for sbatch")
	flags.StringArrayVar(&c.array.Options, "sbatch", nil, "an `OPTION` for sbatch, as --sbatch=--partition=long; repeatable")
	flags.IntVar(&c.array.Tasks, "tasks", 0, "use at most `N` array tasks (default: one a run, within the cluster's limit)")
	c.given.register(flags, rateSettings, runSettings, linkSettings, replaySettings, traceSettings)
	c.register(cmd)
	flags.Lookup("force").Usage = "start afresh, if DIR holds another sweep"
	cmd.MarkFlagsMutuallyExclusive("shard", "slurm")
	cmd.MarkFlagsMutuallyExclusive("shard", "print-script")
	cmd.MarkFlagsMutuallyExclusive("shard", "force")
	return cmd
}

func (c *sweepFlags) grid(cmd *cobra.Command, args []string) (g *sweep.Grid, shard sweep.Shard, err error) {
	switch {
	case c.dir == "" && (c.shard != "" || c.printScript):
		return nil, shard, errors.New("the parts must share a folder; name it with --out")
	case !c.slurm && !c.printScript && (len(c.array.Options) > 0 || c.array.Tasks != 0):
		return nil, shard, errors.New("--sbatch and --tasks are for Slurm; add --slurm")
	case c.shard != "":
		if shard, err = sweep.ParseShard(c.shard); err != nil {
			return nil, shard, err
		}
	}
	axes := make([]sweep.Axis, len(c.vary))
	for i, text := range c.vary {
		if axes[i], err = sweep.ParseAxis(text); err != nil {
			return nil, shard, fmt.Errorf("--vary %s: %w", text, err)
		}
	}
	s, err := c.given.scenario(cmd, args)
	if err == nil {
		g, err = sweep.NewGrid(s, axes, c.seeds)
	}
	return g, shard, err
}

// command returns this command as a task repeats it.
func (c *sweepFlags) command(args []string, dir string) []string {
	program, err := os.Executable()
	if err != nil {
		program = "fairtail"
	}
	words := []string{program, "sweep", "--out=" + dir, fmt.Sprint("--seeds=", c.seeds)}
	for _, text := range c.vary {
		words = append(words, "--vary="+text)
	}
	for _, o := range c.given {
		words = append(words, "--"+o.flag+"="+o.given)
	}
	for _, path := range args {
		if path[0] == '-' {
			path = "./" + path
		}
		words = append(words, path)
	}
	return words
}

func (c *sweepFlags) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	g, shard, err := c.grid(cmd, args)
	if err != nil {
		return err
	}
	if c.printScript {
		c.array.Command = c.command(args, c.dir)
		script, err := c.array.Script(ctx, g)
		return cmp.Or(err, show(cmd, script, nil))
	}
	d, err := sweep.Open(g, c.destination())
	if err != nil {
		return fail(err)
	}
	runs := d.Missing(shard)
	faults := c.work(cmd, args, d, runs)
	if ctx.Err() != nil {
		return interruption("the runs that were whole are kept in " + d.Dir + ", and with that --out the same command goes on from there")
	}
	made, there := len(runs)-len(d.Missing(shard)), g.Runs()-len(d.Missing(sweep.Shard{}))
	if c.shard != "" || there == 0 {
		if c.asJSON {
			return cmp.Or(showJSON(cmd, map[string]any{"dir": d.Dir, "made": made, "there": there, "runs": g.Runs()}, nil), fail(faults...))
		}
		return cmp.Or(show(cmd, summary.Sweep(d.Dir, made, there-made, g.Runs(), nil), nil), fail(faults...))
	}
	if err := d.Pool(ctx); err != nil {
		return fail(append(faults, err)...)
	}
	r, err := stored.Open(d.Dir)
	if err = cmp.Or(err, c.complete(ctx)(d.Dir)); err != nil {
		return fail(err)
	}
	return cmp.Or(c.conclude(cmd, d.Dir, summary.Sweep(d.Dir, made, there-made, g.Runs(), r.Pooled), r.Warnings), fail(faults...))
}

const mostFailures = 10

// work does the runs here or on Slurm, and returns what went wrong.
func (c *sweepFlags) work(cmd *cobra.Command, args []string, d *sweep.Dataset, runs []int) (faults []error) {
	tell := func(done float64) { progress.show(units.Count(len(runs), "run"), done) }
	if c.slurm && len(runs) > 0 {
		c.array.Command = c.command(args, d.Dir)
		err := c.array.Submit(cmd.Context(), d, runs, func(job string) { cmd.PrintErrln("waiting for Slurm job", job) }, tell)
		if left := len(d.Missing(sweep.Shard{})); err == nil && left > 0 {
			err = fmt.Errorf("Slurm left %s undone; read why in %s, and repeat the command", //nolint:staticcheck // a name
				units.Count(left, "run"), filepath.Join(d.Dir, results.LogsFolder))
		}
		if err != nil {
			faults = append(faults, err)
		}
		return faults
	}
	failures := d.Work(cmd.Context(), runs, tell)
	for _, f := range failures[:min(len(failures), mostFailures)] {
		faults = append(faults, fmt.Errorf("%s: %w", f.Run, f.Err))
	}
	if len(failures) > mostFailures {
		faults = append(faults, fmt.Errorf("%s failed too; mend the above, and repeat the command", units.Count(len(failures)-mostFailures, "more run")))
	}
	return faults
}
