package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
)

func generateCommand() *cobra.Command {
	var given overrides
	var options replay.Options
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "generate SCENARIO.yaml --out FILE",
		Short: "Write a scenario's packets as a trace",
		Long: `Generate writes the packets that replay would send, as .pcap, .pcapng, .csv or
.parquet by the file's name. A capture holds made-up UDP headers, with a source
address for each flow.`,
		Example: "  fairtail generate examples/video-and-web.yaml --duration 1min --out minute.pcap",
		Args:    needFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			if options.Stdin = cmd.InOrStdin(); options.Write == "" {
				return errors.New("name the file to write with --out")
			}
			s, err := given.scenario(cmd, args)
			if err != nil {
				return err
			}
			contents, err := replay.Generate(cmd.Context(), s, options)
			if err != nil {
				return fail(err)
			}
			if asJSON {
				line, err := summary.InfoJSON(contents)
				return cmp.Or(fail(err), show(cmd, line, contents.Warnings))
			}
			return show(cmd, summary.Generated(contents), contents.Warnings)
		},
	}
	cmd.Flags().StringVar(&options.Write, "out", "", "the `FILE` to write")
	cmd.Flags().BoolVar(&options.Force, "force", false, "replace FILE if it exists")
	registerJSON(cmd, &asJSON)
	given.register(cmd.Flags(), []setting{durationSetting, seedSetting, setSetting}, traceSettings)
	return cmd
}
