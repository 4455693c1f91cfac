package main

import (
	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
)

func admitCommand() *cobra.Command {
	var given overrides
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "admit TRACE... | SCENARIO.yaml",
		Short: "Check and find the weights that isolate flows, and admit a new one",
		Long: `Admit tells which flows the given weights shield from heavier tails. For flows
with no weight, or too little, it proposes the least that does: out of the spare
weight, and then out of what others have above their contracts. A refusal is an
answer, and the exit status is 0.`,
		Example: "  fairtail admit examples/papers/admission.yaml\n  fairtail admit capture.pcap --by proto --rate 10Mbit --weight tcp=60 --total 100 --new udp",
		Args:    needFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := given.scenario(cmd, args)
			if err != nil {
				return err
			}
			a, err := replay.Admit(cmd.Context(), s, replay.Options{Stdin: cmd.InOrStdin(), Progress: progress.show})
			if err != nil {
				return fail(err)
			} else if asJSON {
				return showJSON(cmd, a, a.Warnings)
			}
			return show(cmd, summary.Admission(a), a.Warnings)
		},
	}
	given.register(cmd.Flags(), []setting{
		{"total", "W", "the total weight, with what is spare (default: the sum of the weights, or 100)", key("admit.total_weight")},
		{"new", "NAME", "the flow that asks to join the others", key("admit.new")},
		weightSetting,
	}, rateSettings, runSettings, traceSettings)
	registerJSON(cmd, &asJSON)
	return cmd
}
