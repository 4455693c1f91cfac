// Package stored opens result folders of every format version, in memory that does not grow with their flows.
package stored

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
)

const (
	// MostTracked is how many flows come with their tails and fits.
	MostTracked = 64
	mostListed  = 500
)

// Run is what reports take from run.json.
type Run struct {
	results.Manifest
	Scenario struct {
		Link struct {
			Schedulers []string `json:"scheduler"`
			Buffer     string   `json:"buffer"`
			Drop       string   `json:"drop"`
			Schedule   any      `json:"schedule"`
			RateTrace  any      `json:"rate_trace"`
		} `json:"link"`
		Capacity struct{ Overflow, Loss float64 } `json:"capacity"`
	} `json:"scenario"`
	Seed       int64                           `json:"seed"`
	Inputs     []struct{ Path, SHA256 string } `json:"inputs"`
	Rate       float64                         `json:"rate_bytes_per_s"`
	Load       float64                         `json:"load"`
	Span       float64                         `json:"span_s"`
	Window     float64                         `json:"window_s"`
	Flows      int                             `json:"flow_count"`
	Synthetic  int                             `json:"synthetic_flows"`
	Sizing     *replay.Sizing                  `json:"sizing"`
	Guarantees []replay.Guarantee              `json:"guarantees"`
	Bounds     []replay.BoundCheck             `json:"bounds"`
	Unmet      []replay.Unmet                  `json:"not_applicable"`
	Warnings   []string                        `json:"warnings"`
	// WarningCodes has the code of each of the Warnings, or "" where the folder does not tell it.
	WarningCodes []string `json:"warning_codes"`
}

// WeakFitWarning is the code of the warning that some flows' fits rest on too few busy periods.
const WeakFitWarning = "weak_fit"

// WarningsBut returns the warnings that do not have the given code.
func (r *Run) WarningsBut(code string) []string {
	var others []string
	for i, warning := range r.Warnings {
		if i >= len(r.WarningCodes) || r.WarningCodes[i] != code {
			others = append(others, warning)
		}
	}
	return others
}

// Result is a folder.
type Result struct {
	Dir string
	Run
	Listed   []*Flow // the largest, in falling order
	Link     *Flow
	Statuses map[string]int // how many flows have each
	Capacity []results.CapacityRow
	Parts    []*Result // the runs of a demo
	Pooled   *Pooled   // nil unless this is a sweep
}

// Flow is one flow's rows in each table.
type Flow struct {
	Name        string
	Tracked     bool
	Systems     []results.FlowRow
	Part        *results.IsolationRow
	Tails       []results.TailRow
	Fits        []results.FitRow
	Bounds      []results.BoundRow
	Series      []results.SeriesRow
	Diagnostics []results.DiagnosticRow
}

// In returns the flow's row in a system, or nil.
func (f *Flow) In(system string) *results.FlowRow {
	if at := slices.IndexFunc(f.Systems, func(row results.FlowRow) bool { return row.System == system }); at >= 0 {
		return &f.Systems[at]
	}
	return nil
}

// Tracked returns the flows that have tails, fits or bounds.
func (r *Result) Tracked() []*Flow {
	return slices.DeleteFunc(slices.Clone(r.Listed), func(f *Flow) bool { return !f.Tracked })
}

// Tables returns the names of the folder's tables.
func (r *Result) Tables() []string {
	return slices.DeleteFunc(slices.Clone(r.Files), func(name string) bool { return !strings.HasSuffix(name, ".parquet") })
}

// each reads a table, if the folder has it.
func each[T results.Row](r *Result, visit func(T)) error {
	if row := *new(T); !slices.Contains(r.Files, row.File()) {
		return nil
	}
	return results.Read(r.Dir, visit)
}

// Open reads a folder.
func Open(dir string) (*Result, error) { return open(dir, false) }

// OpenMeasured reads only the measurements of a run, and the bounds beside them.
func OpenMeasured(dir string) (*Result, error) { return open(dir, true) }

func open(dir string, measuredOnly bool) (*Result, error) {
	r := &Result{Dir: dir, Link: &Flow{Name: "*"}, Statuses: make(map[string]int)}
	if err := results.ReadRun(dir, &r.Run); err != nil {
		return nil, err
	}
	r.migrateWarnings()
	for _, name := range r.Files {
		if !filepath.IsLocal(name) || filepath.Base(name) != name {
			return nil, fmt.Errorf("%s lists %q, which is not in it; restore its run.json", dir, name)
		}
	}
	switch r.Command {
	case "demo":
		return r, r.openParts()
	case "sweep":
		return r, r.openPooled()
	case "export":
		return nil, fmt.Errorf("%s holds exports and no tables; name the folder above it", dir)
	}
	if err := r.choose(); err != nil {
		return nil, err
	}
	if measuredOnly {
		r.Files = slices.DeleteFunc(r.Files, func(name string) bool {
			return name != results.TailRow{}.File() && name != results.BoundRow{}.File()
		})
	}
	return r, r.fill()
}

func (r *Result) openParts() error {
	for _, name := range slices.Backward(r.Files) {
		part, err := Open(filepath.Join(r.Dir, name))
		if err != nil {
			return err
		}
		r.Parts = append(r.Parts, part)
	}
	return nil
}

func (r *Result) fill() error {
	named, spare := map[string]*Flow{r.Link.Name: r.Link}, new(Flow)
	for _, f := range r.Listed {
		named[f.Name] = f
	}
	of := func(name string, tracked bool) *Flow {
		if f := named[name]; f != nil && (f.Tracked || !tracked || f == r.Link) {
			return f
		}
		*spare = Flow{}
		return spare
	}
	return cmp.Or(
		each(r, func(row results.IsolationRow) {
			r.Statuses[row.Status]++
			if f := of(row.Flow, false); f != spare {
				f.Part = new(row)
			}
		}),
		each(r, func(row results.TailRow) { add(&of(row.Flow, true).Tails, row) }),
		each(r, func(row results.FitRow) { add(&of(row.Flow, true).Fits, migrateFit(row)) }),
		each(r, func(row results.BoundRow) { add(&of(row.Flow, true).Bounds, row) }),
		each(r, func(row results.SeriesRow) { add(&of(row.Flow, true).Series, row) }),
		each(r, func(row results.DiagnosticRow) { add(&of(row.Flow, true).Diagnostics, row) }),
		each(r, func(row results.CapacityRow) { add(&r.Capacity, row) }),
	)
}

func add[T any](list *[]T, row T) { *list = append(*list, row) }
