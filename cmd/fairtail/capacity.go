package main

import (
	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

func capacityTarget(path string) func(*scenario.Scenario, string) error {
	return func(s *scenario.Scenario, value string) error {
		s.Capacity.Overflow, s.Capacity.Loss = 0, 0
		return s.Set(path, value)
	}
}

func capacityCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "capacity SCENARIO.yaml",
		Short: "Tell how many on/off sources of each class a link can take",
		Long: `Capacity finds the numbers of sources at which a shared buffer overflows, or
loses, no more than a target. Each flow of on/off sources with Pareto active
periods is a class. Lighter traffic only takes its mean rate off the link.`,
		Example: "  fairtail capacity examples/papers/region-1.yaml\n  fairtail capacity examples/papers/region-1.yaml --loss 1e-4 --verify 1e7s",
	}
	withJob(cmd, replay.Capacity, summary.Capacity, []setting{
		{"overflow", "P", "the most of the time that the buffer may overflow (default 1e-6)", capacityTarget("capacity.overflow")},
		{"loss", "P", "or the most of the input that may be lost", capacityTarget("capacity.loss")},
		{"verify", "TIME", "simulate points on both sides of the boundary, each for this long", key("capacity.verify")},
		rateSettings[0], bufferSetting, seedSetting, setSetting,
	})
	cmd.MarkFlagsMutuallyExclusive("overflow", "loss")
	return cmd
}
