package main

import (
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/results"
)

func reportCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Make the report again from stored results, or compare several",
		Long: `Report writes report.html into a result folder, from its tables. Given several
folders, or --out, it writes a new folder that compares them.`,
		Example: "  fairtail report results/001 --figures pdf,png --csv\n  fairtail report results/001 results/002 --out comparison",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name at least one result folder")
			} else if len(args) > 1 && out.extras.CSV {
				return errors.New("--csv is for the tables of one folder; name only that")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			dir := args[0]
			if len(args) > 1 || out.dir != "" {
				dir, err = out.extras.Compare(cmd.Context(), args, out.destination())
			} else {
				err = out.extras.Add(cmd.Context(), dir)
			}
			switch {
			case err != nil:
				return fail(err)
			case out.asJSON && len(args) > 1:
				return showJSON(cmd, map[string]any{"dir": dir, "compared": args}, nil)
			case out.asJSON:
				return showStored(cmd, args[0], nil)
			case out.extras.NoPage:
				return show(cmd, summary.Text(dir)+"\n", nil)
			}
			return show(cmd, summary.Text(filepath.Join(dir, results.ReportFile))+"\n", nil)
		},
	}
	out.register(cmd)
	cmd.Flags().Lookup("out").Usage = "write to the new folder `DIR` (default for a comparison: a new numbered folder under results/)"
	return cmd
}
