package report

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
)

// Extras says what to make from a folder's tables: the page, the figures as files, and the tables as CSV.
type Extras struct {
	NoPage  bool
	Figures []string // the formats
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
	var sources []*stored.Result
	for _, dir := range dirs {
		r, err := stored.Open(dir)
		if err != nil {
			return "", err
		}
		if results.Within(dir, to.Dir) && !to.Numbered {
			return "", fmt.Errorf("%s holds the results to be read, which would be lost; choose another --out", to.Dir)
		}
		sources = append(sources, r)
	}
	return export(to, func(folder *results.Folder) error { return e.write(ctx, folder.Path(""), sources...) })
}

// write puts the extras of one or more results into a folder.
func (e Extras) write(ctx context.Context, dir string, sources ...*stored.Result) error {
	page, err := New(sources...)
	if err != nil {
		return err
	}
	if !e.NoPage {
		if err := writePage(filepath.Join(dir, results.ReportFile), page); err != nil {
			return err
		}
	}
	if len(e.Figures) > 0 {
		if err := writeFigures(ctx, filepath.Join(dir, results.FiguresFolder), page, e.Figures); err != nil {
			return err
		}
	}
	if e.CSV && len(sources) == 1 && sources[0].Parts == nil { // A comparison has no tables of its own.
		return writeCSV(ctx, filepath.Join(dir, results.CSVFolder), sources[0])
	}
	return nil
}

func writePage(path string, page *Page) error {
	content, err := page.HTML()
	if err != nil {
		return err
	}
	return results.WriteFile(path, content)
}

func writeFigures(ctx context.Context, dir string, page *Page, formats []string) error {
	_, err := export(results.Destination{Dir: dir, Force: true}, func(folder *results.Folder) error {
		for _, format := range formats {
			save := func(f *figure, content []byte) error {
				name := f.ID + "." + format
				return results.FileFault(name, os.WriteFile(folder.Path(name), content, 0o666))
			}
			if err := page.renderFigures(ctx, format, save); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

func writeCSV(ctx context.Context, dir string, r *stored.Result) error {
	_, err := export(results.Destination{Dir: dir, Force: true}, func(folder *results.Folder) error {
		for _, table := range r.Tables() {
			file, err := folder.Create(results.CSVName(table))
			if err != nil {
				return err
			}
			if err := results.WriteCSV(ctx, file, r.Dir, table); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

// export makes a folder that appears whole or not at all, and returns its name. Its manifest lets it be replaced.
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
	if err != nil {
		return "", err
	}
	if err := folder.WriteRun(manifest); err != nil {
		return "", err
	}
	return folder.Commit()
}
