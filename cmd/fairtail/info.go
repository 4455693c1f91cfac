package main

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

// defaultListedFlows is how many flows info lists without --track.
const defaultListedFlows = 10

type infoFlags struct {
	overrides overrides
	asJSON    bool
}

func infoCommand() *cobra.Command {
	var f infoFlags
	cmd := &cobra.Command{
		Use:     "info FILE...",
		Short:   "Tell what is in a trace",
		Example: "  fairtail info capture.pcap --by port\n  fairtail info --json *.pcap",
		Args:    needFiles,
		RunE:    f.run,
	}
	trackSetting := setting{
		flag:  "track",
		value: "N|all",
		usage: "how many flows to list (default 10)",
		apply: setKey("track"),
	}
	f.overrides.register(cmd.Flags(), traceSettings, []setting{durationSetting, trackSetting})
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print one line of JSON for each file")
	return cmd
}

// run describes each trace in turn. One that cannot be read does not stop the others.
func (f *infoFlags) run(cmd *cobra.Command, args []string) error {
	// Each file is a trace of its own, unless the user says that they are parts of one.
	filesPerTrace := 1
	if f.overrides.switchedOn("same-clock") {
		filesPerTrace = len(args)
	}
	var errs []error
	printed := false
	for paths := range slices.Chunk(args, filesPerTrace) {
		s := scenarioOfTraces(paths)
		if err := f.overrides.apply(cmd, s); err != nil {
			return err
		}
		if printed && !f.asJSON {
			cmd.Println()
		}
		if err := f.describe(cmd, s); err != nil {
			errs = append(errs, err)
			continue
		}
		printed = true
	}
	return fail(errs...)
}

func (f *infoFlags) describe(cmd *cobra.Command, s *scenario.Scenario) error {
	contents, err := replay.Inspect(cmd.Context(), s, cmd.InOrStdin())
	if err != nil {
		return err
	}
	if f.asJSON {
		return printJSON(cmd, summary.InfoRecord(contents), contents.Warnings)
	}
	return printText(cmd, summary.Info(contents, listedFlows(s)), contents.Warnings)
}

func listedFlows(s *scenario.Scenario) int {
	if s.Track == nil {
		return defaultListedFlows
	}
	if *s.Track == scenario.TrackAll {
		return math.MaxInt
	}
	return int(*s.Track)
}
