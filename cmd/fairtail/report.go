package main

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/results"
)

type reportFlags struct{ output outputFlags }

func reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Make the report again from stored results, or compare several",
		Long: `Report writes report.html into a result folder, from its tables. Given several
folders, or --out, it writes a new folder that compares them.`,
		Example: `  fairtail report results/001 --figures pdf,png --csv
  fairtail report results/001 results/002 --out comparison`,
		Args: f.checkArgs,
		RunE: f.run,
	}
	f.output.register(cmd)
	cmd.Flags().Lookup("out").Usage = "write to the new folder `DIR` " +
		"(default for a comparison: a new numbered folder under results/)"
	return cmd
}

func (f *reportFlags) checkArgs(_ *cobra.Command, folders []string) error {
	if len(folders) == 0 {
		return errors.New("name at least one result folder")
	}
	if len(folders) > 1 && f.output.extras.CSV {
		return errors.New("--csv is for the tables of one folder; name only that")
	}
	return nil
}

func (f *reportFlags) run(cmd *cobra.Command, folders []string) error {
	dir, err := f.write(cmd.Context(), folders)
	if err != nil {
		return fail(err)
	}
	switch {
	case f.output.asJSON && len(folders) > 1:
		return printJSON(cmd, map[string]any{"dir": dir, "compared": folders}, nil)
	case f.output.asJSON:
		return printFolderJSON(cmd, folders[0], nil)
	case f.output.extras.NoPage:
		return printText(cmd, summary.Text(dir)+"\n", nil)
	default:
		return printText(cmd, summary.Text(filepath.Join(dir, results.ReportFile))+"\n", nil)
	}
}

// write makes the report, and returns the folder that holds it.
func (f *reportFlags) write(ctx context.Context, folders []string) (dir string, err error) {
	if len(folders) > 1 || f.output.dir != "" {
		return f.output.extras.Compare(ctx, folders, f.output.destination())
	}
	return folders[0], f.output.extras.Add(ctx, folders[0])
}
