package main

import (
	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/internal/summary"
	"github.com/fairtail/fairtail/replay"
)

func fitCommand() *cobra.Command {
	return withJob(&cobra.Command{
		Use:   "fit TRACE... | SCENARIO.yaml",
		Short: "Tell how heavy the tails of a trace are",
		Long: `Fit gives each flow a Weibull bound on its backlog, alone at its share of the
link, and Pareto and Weibull laws for its sizes and gaps. It uses every value.`,
		Example: `  fairtail fit film.txt --fps 24 --unit bits --rate 416kbit
  fairtail fit capture.pcap --by proto`,
	}, replay.Fit, summary.Fit, runSettings, traceSettings)
}
