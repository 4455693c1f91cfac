package sweep

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

// subject is what is pooled: a measure, a tail or a level of a result.
type subject struct {
	flow, system, name, kind, note string
	level                          float64
}

// gathering collects something for each subject, in the order in which they first come.
type gathering[T any] struct {
	order []subject
	of    map[subject]*T
}

func (g *gathering[T]) at(s subject) *T {
	if g.of == nil {
		g.of = make(map[subject]*T)
	}
	if g.of[s] == nil {
		g.order, g.of[s] = append(g.order, s), new(T)
	}
	return g.of[s]
}

type weightedTail struct {
	rows   []results.TailRow
	weight float64
}

// point is the seeds of one setting.
type point struct {
	number   int64
	seeds    int64
	warnings []string // of its first run
	measures gathering[ratio]
	tails    gathering[[]weightedTail]
	bounds   gathering[[2]ratio] // theory's, and the measured
	rows     pooledRows
}

type pooledRows struct {
	measures []results.PooledRow
	tails    []results.PooledTailRow
	bounds   []results.PooledBoundRow
}

func (p *point) add(r *stored.Result) {
	if p.seeds++; p.seeds == 1 {
		// The fits are not pooled, so what is said of them does not matter.
		p.warnings = slices.DeleteFunc(r.Warnings, func(warning string) bool { return strings.HasPrefix(warning, "ν") })
	}
	for _, f := range append(r.Tracked(), r.Link) {
		for _, row := range f.Systems {
			p.addMeasures(row, r.Window)
		}
		for rest := f.Tails; len(rest) > 0; {
			first, n := rest[0], 1
			for n < len(rest) && rest[n].System == first.System && rest[n].Metric == first.Metric {
				n++
			}
			tail := weightedTail{rest[:n], r.Window}
			if first.Metric == "delay" {
				tail.weight = delivered(*f.In(first.System))
			}
			all := p.tails.at(subject{flow: f.Name, system: first.System, name: first.Metric})
			*all, rest = append(*all, tail), rest[n:]
		}
		for _, row := range f.Bounds {
			weight := r.Window
			if row.Name == "loss_probability" {
				weight = float64(f.In(row.System).Bytes)
			}
			if both := p.bounds.at(subject{f.Name, row.System, row.Name, row.Kind, row.Note, row.Level}); row.Measured != nil {
				both[0].add(row.Value, weight)
				both[1].add(*row.Measured, weight)
			}
		}
	}
}

func delivered(row results.FlowRow) float64 { return float64(row.Packets - row.LostPackets) }

func (p *point) addMeasures(row results.FlowRow, window float64) {
	add := func(measure string, value *float64, weight float64) {
		if value != nil && weight > 0 {
			p.measures.at(subject{flow: row.Flow, system: row.System, name: measure}).add(*value, weight)
		}
	}
	add("mean_backlog_bytes", &row.MeanBacklog, window)
	add("max_backlog_bytes", &row.MaxBacklog, 1)
	add("mean_delay_s", row.MeanDelay, delivered(row))
	add("max_delay_s", row.MaxDelay, 1)
	add("loss_probability", new(row.LostBytes/float64(row.Bytes)), float64(row.Bytes))
	add("loss_rate_bytes_per_s", new(row.LostBytes/window), window)
	add("full_fraction", row.Full, window)
}

func (p *point) pool() {
	for _, s := range p.measures.order {
		r := p.measures.of[s]
		row := results.PooledRow{Point: p.number, Flow: s.flow, System: s.system, Measure: s.name, Least: slices.Min(r.values), Most: slices.Max(r.values), Seeds: int64(len(r.values))}
		row.Value, row.Low, row.High = r.estimate()
		p.rows.measures = append(p.rows.measures, row)
	}
	for _, s := range p.tails.order {
		p.poolTail(s, *p.tails.of[s])
	}
	for _, s := range p.bounds.order {
		// A level that some seed lacks would be pooled over the others only, which are the ones that went higher.
		if both := p.bounds.of[s]; int64(len(both[0].values)) == p.seeds {
			row := results.PooledBoundRow{Point: p.number, Flow: s.flow, System: s.system, Name: s.name, Kind: s.kind, Level: s.level, Note: s.note}
			row.Value, _, _ = both[0].estimate()
			row.Measured, row.Low, row.High = both[1].estimate()
			p.rows.bounds = append(p.rows.bounds, row)
		}
	}
	p.measures, p.tails, p.bounds = gathering[ratio]{}, gathering[[]weightedTail]{}, gathering[[2]ratio]{}
}

// poolTail takes every level that any seed has. A seed's tail is level up to its first, and 0 after its last.
func (p *point) poolTail(s subject, tails []weightedTail) {
	var levels []float64
	for _, tail := range tails {
		for _, row := range tail.rows {
			levels = append(levels, row.Level)
		}
	}
	slices.Sort(levels)
	for _, level := range slices.Compact(levels) {
		var r ratio
		row := results.PooledTailRow{Point: p.number, Flow: s.flow, System: s.system, Metric: s.name, Level: level}
		for _, tail := range tails {
			at, exact := slices.BinarySearchFunc(tail.rows, level, func(row results.TailRow, level float64) int { return cmp.Compare(row.Level, level) })
			if !exact {
				at = max(at-1, 0)
			}
			r.add(tail.rows[at].CCDF, tail.weight)
			row.Excursions += tail.rows[at].Excursions
		}
		if row.Seeds = int64(len(r.values)); row.Seeds > 0 {
			row.CCDF, row.Low, row.High = r.estimate()
			p.rows.tails = append(p.rows.tails, row)
		}
	}
}

// Pool writes the tables over the seeds, from the runs that are there.
func (d *Dataset) Pool(ctx context.Context) error {
	d.tidy()
	points, fixed := make([]point, d.points), make([]bool, d.points)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range points {
		group.Go(func() error {
			p := &points[i]
			p.number = int64(i)
			for run := i * d.seeds; run < (i+1)*d.seeds; run++ {
				if !d.done(run) {
					continue
				}
				r, err := stored.OpenMeasured(filepath.Join(d.Dir, d.path(run)))
				if err = cmp.Or(err, ctx.Err()); err != nil {
					return err
				}
				p.add(r)
				fixed[i] = fixed[i] || r.Synthetic < r.Flows
			}
			p.pool()
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	if slices.Contains(fixed, true) && d.seeds > 1 {
		d.record.Warnings = append(d.record.Warnings, "Every seed replays the same traces, so the intervals and excursions leave out how traces differ.")
	}
	d.noteWarnings(points)
	return d.writePooled(points)
}

const mostWarnings = 8

// noteWarnings gives each warning of the runs once, with the first setting that has it.
func (d *Dataset) noteWarnings(points []point) {
	var distinct []string
	for i, p := range points {
		for _, warning := range p.warnings {
			if slices.Contains(distinct, warning) {
				continue
			}
			if distinct = append(distinct, warning); len(distinct) <= mostWarnings {
				d.record.Warnings = append(d.record.Warnings, fmt.Sprintf("First in %s: %s.", filepath.ToSlash(d.path(i*d.seeds)), warning))
			}
		}
	}
	if len(distinct) > mostWarnings {
		d.record.Warnings = append(d.record.Warnings, fmt.Sprintf("The runs' own run.json have %s.", units.Count(len(distinct)-mostWarnings, "more warning")))
	}
}

func (d *Dataset) writePooled(points []point) error {
	var all pooledRows
	var settings []results.SettingRow
	missing := int64(d.Runs())
	for _, p := range points {
		all.measures, all.tails, all.bounds = append(all.measures, p.rows.measures...), append(all.tails, p.rows.tails...), append(all.bounds, p.rows.bounds...)
		for k, value := range d.values(int(p.number)) {
			settings = append(settings, results.SettingRow{Point: p.number, Key: d.axes[k].Key, Value: value, Seeds: p.seeds})
		}
		if missing -= p.seeds; len(d.axes) == 0 {
			settings = append(settings, results.SettingRow{Seeds: p.seeds})
		}
	}
	if missing > 0 {
		d.record.Warnings = append(d.record.Warnings, fmt.Sprintf("%s of %d failed or never ran, and the pooled figures are without them.", units.Count(missing, "run"), d.Runs()))
	}
	d.record.Files = results.PooledFiles
	results.DropExtras(d.Dir)
	if err := cmp.Or(
		results.ReplaceTable(d.Dir, settings), results.ReplaceTable(d.Dir, all.measures), results.ReplaceTable(d.Dir, all.tails), results.ReplaceTable(d.Dir, all.bounds),
	); err != nil {
		return err
	}
	return d.writeRecord(d.record)
}
