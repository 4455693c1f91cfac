package main

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

const listedFlows = 10

func infoCommand() *cobra.Command {
	var given overrides
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "info FILE...",
		Short:   "Tell what is in a trace",
		Example: "  fairtail info capture.pcap --by port\n  fairtail info --json *.pcap",
		Args:    needFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			var faults []error
			groups := slices.Collect(slices.Chunk(args, 1))
			if cmd.Flags().Changed("same-clock") {
				groups = [][]string{args}
			}
			for i, paths := range groups {
				s := ofTraces(paths)
				if err := given.apply(cmd, s); err != nil {
					return err
				}
				if i > len(faults) && !asJSON {
					cmd.Println()
				}
				if err := info(cmd, s, asJSON); err != nil {
					faults = append(faults, err)
				}
			}
			return fail(faults...)
		},
	}
	given.register(cmd.Flags(), traceSettings, []setting{durationSetting, {"track", "N|all", "how many flows to list (default 10)", key("track")}})
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one line of JSON for each file")
	return cmd
}

func info(cmd *cobra.Command, s *scenario.Scenario, asJSON bool) error {
	contents, err := replay.Inspect(cmd.Context(), s, cmd.InOrStdin())
	if err != nil {
		return err
	}
	if asJSON {
		line, err := summary.InfoJSON(contents)
		if err != nil {
			return err
		}
		return show(cmd, line, contents.Warnings)
	}
	listed := listedFlows
	if s.Track != nil {
		if listed = int(*s.Track); *s.Track == scenario.TrackAll {
			listed = math.MaxInt
		}
	}
	return show(cmd, summary.Info(contents, listed), contents.Warnings)
}
