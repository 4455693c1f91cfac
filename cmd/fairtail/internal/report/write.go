package report

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
)

// Extras are what is made from a folder's tables.
type Extras struct {
	NoPage  bool
	Figures []string // formats
	CSV     bool
}

// Check returns why the extras cannot be made.
func (e Extras) Check() error {
	for _, format := range e.Figures {
		if !slices.Contains([]string{"svg", "pdf", "png"}, format) {
			return fmt.Errorf("--figures %s: the format is unknown; use svg, pdf or png", format)
		}
	}
	return nil
}

// Add puts the extras into a result folder, in place of those that it has.
func (e Extras) Add(ctx context.Context, dir string) error {
	if e.NoPage && !e.CSV && len(e.Figures) == 0 {
		return nil
	}
	r, err := stored.Open(dir)
	if err != nil {
		return err
	}
	for _, part := range r.Parts {
		if err := e.write(ctx, part.Dir, part); err != nil {
			return err
		}
	}
	return e.write(ctx, dir, r)
}

// Compare makes a new folder with the extras of some others, and returns its name.
func (e Extras) Compare(ctx context.Context, dirs []string, to results.Destination) (string, error) {
	var all []*stored.Result
	for _, dir := range dirs {
		r, err := stored.Open(dir)
		if err != nil {
			return "", err
		} else if results.Within(dir, to.Dir) && !to.Numbered {
			return "", fmt.Errorf("%s holds the results to be read, which would be lost; choose another --out", to.Dir)
		}
		all = append(all, r)
	}
	return export(to, func(folder *results.Folder) error { return e.write(ctx, folder.Path(""), all...) })
}

func export(to results.Destination, fill func(*results.Folder) error) (string, error) {
	folder, err := results.Stage(to)
	if err != nil {
		return "", err
	}
	defer folder.Discard()
	if err := fill(folder); err != nil {
		return "", err
	}
	manifest, err := folder.Manifest("export")
	if err == nil {
		err = folder.WriteRun(manifest)
	}
	if err != nil {
		return "", err
	}
	return folder.Commit()
}

func (e Extras) write(ctx context.Context, dir string, all ...*stored.Result) error {
	page, err := New(all...)
	if err == nil && !e.NoPage {
		var content []byte
		if content, err = page.HTML(); err == nil {
			err = results.WriteFile(filepath.Join(dir, results.ReportFile), content)
		}
	}
	if err == nil && len(e.Figures) > 0 {
		_, err = export(results.Destination{Dir: filepath.Join(dir, results.FiguresFolder), Force: true}, func(folder *results.Folder) error {
			for _, format := range e.Figures {
				if err := page.EachFigure(format, func(name string, content []byte) error {
					return results.FileFault(name, os.WriteFile(folder.Path(name), content, 0o666))
				}); err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	if err == nil && e.CSV && len(all) == 1 && all[0].Parts == nil {
		_, err = export(results.Destination{Dir: filepath.Join(dir, results.CSVFolder), Force: true}, func(folder *results.Folder) error {
			return writeCSV(ctx, folder, all[0])
		})
	}
	return err
}

func writeCSV(ctx context.Context, folder *results.Folder, r *stored.Result) error {
	for _, table := range r.Tables() {
		file, err := folder.Create(strings.TrimSuffix(table, ".parquet") + ".csv")
		if err != nil {
			return err
		}
		if err := results.WriteCSV(ctx, file, r.Dir, table); err != nil {
			return err
		}
	}
	return nil
}
