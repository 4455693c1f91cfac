package main

import (
	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
)

func predictCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "predict SCENARIO.yaml",
		Short: "Tell what theory says of a scenario, without simulating it",
		Long: `Predict gives every result whose conditions hold, with its kind, and for each of
the others the condition that failed. A flow may be a model, a trace, or just
its Weibull bound.`,
		Example: `  fairtail predict examples/papers/shared-buffer-1.yaml --buffer 500B
  fairtail predict examples/papers/long-tail-1.yaml --at 10B,100B,1kB`,
	}
	atSetting := setting{
		flag:  "at",
		value: "SIZE,...",
		usage: "give the chance of a backlog above each of these",
		apply: setKey("levels"),
	}
	j := job{compute: replay.Predict, summarize: summary.Prediction}
	j.attach(cmd, []setting{atSetting}, rateSettings, linkSettings, []setting{shareSetting}, runSettings, traceSettings)
	return cmd
}
