package main

import (
	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

func sizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "size TRACE... | SCENARIO.yaml --target TARGET",
		Short: "Find the least link rate, buffer or weight that meets targets",
		Long: `Size searches by replay, and checks its answer with a last, full run. A target is

  [FLOW:] delay above TIME for at most PART    of the packets; a lost one is late
  [FLOW:] loss at most PART                    of the bytes

PART is like 1e-3, 0.1% or 1 in 1000. Without a flow, it is for all together.`,
		Example: `  fairtail size examples/loopback.pcap --by proto --target 'udp: delay above 20ms for at most 1%'
  fairtail size examples/clip.csv --find buffer --load 0.8 --target 'loss at most 1e-3'`,
	}
	replaced := false
	addTarget := func(s *scenario.Scenario, text string) error {
		if !replaced {
			s.Size.Targets, replaced = nil, true
		}
		s.Size.Targets = append(s.Size.Targets, text)
		_, err := scenario.ParseTarget(text)
		return err
	}
	withJob(cmd, replay.Size, summary.Sizing, []setting{
		{"target", "TARGET", "what a flow may suffer; repeatable", addTarget},
		{"find", "rate|buffer|weight", "what to find (default rate)", key("size.find")},
		{"flow", "NAME", "whose weight to find (default: the flow of the first target)", key("size.flow")},
	}, rateSettings, linkSettings, runSettings, traceSettings)
	return cmd
}
