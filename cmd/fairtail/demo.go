package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/demo"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
)

func demoCommand() *cobra.Command {
	var given overrides
	var out output
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the main job on built-in, synthetic traffic",
		Long: `Demo replays synthetic video beside on/off web traffic, twice, to show how a
flow's weight decides whether it inherits its neighbour's heavy tail.`,
		Example: "  fairtail demo\n  fairtail demo --seed 2 --out my-demo",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			s, err := demo.Scenario()
			if err != nil {
				return fail(err)
			}
			if err := given.apply(cmd, s); err != nil {
				return err
			}
			runs, dir, err := demo.Run(cmd.Context(), s, out.destination(), out.complete(cmd.Context()))
			if err != nil {
				return fail(err)
			}
			return errors.Join(out.conclude(cmd, dir, summary.Demo(runs, dir), runs[0].Warnings), checkHeld(runs...))
		},
	}
	given.register(cmd.Flags(), []setting{seedSetting})
	out.register(cmd)
	return cmd
}
