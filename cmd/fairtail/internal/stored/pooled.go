package stored

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/results"
)

// Pooled is a sweep's tables, for its first flows and the link.
type Pooled struct {
	Flows    []string
	Settings results.Records[results.SettingRow]
	Measures results.Records[results.PooledRow]
	Tails    []results.PooledTailRow
	Bounds   []results.PooledBoundRow
}

// mostPooled is how many of a sweep's flows are read. The link is read in any case.
const mostPooled = 8

func (r *Result) openPooled() error {
	if !slices.Contains(r.Files, results.PooledRow{}.File()) {
		return fmt.Errorf("%s is a sweep that has not been pooled; repeat its command without --shard", r.Dir)
	}
	p := new(Pooled)
	r.Pooled = p
	kept := func(flow string) bool { return slices.Contains(p.Flows, flow) }
	tables := &tableReader{result: r}
	each(tables, func(row results.SettingRow) { p.Settings = append(p.Settings, row) })
	each(tables, func(row results.PooledRow) {
		if !kept(row.Flow) && (len(p.Flows) < mostPooled || row.Flow == LinkName) {
			p.Flows = append(p.Flows, row.Flow)
		}
		if kept(row.Flow) {
			p.Measures = append(p.Measures, row)
		}
	})
	each(tables, func(row results.PooledTailRow) {
		if kept(row.Flow) {
			p.Tails = append(p.Tails, row)
		}
	})
	each(tables, func(row results.PooledBoundRow) {
		if kept(row.Flow) {
			p.Bounds = append(p.Bounds, row)
		}
	})
	return tables.err
}

// Grid is a sweep by points. A point is one value for each of the scenario's keys that the sweep varies.
type Grid struct {
	*Pooled
	Keys   []string
	Points []int64
	Values map[int64][]string // of each point, in the order of Keys
}

// Grid sorts the sweep's settings by point.
func (p *Pooled) Grid() *Grid {
	g := &Grid{Pooled: p, Values: make(map[int64][]string)}
	for _, row := range p.Settings {
		if !slices.Contains(g.Points, row.Point) {
			g.Points = append(g.Points, row.Point)
		}
		if row.Key == "" { // The sweep varies only the seed.
			continue
		}
		g.Values[row.Point] = append(g.Values[row.Point], row.Value)
		if !slices.Contains(g.Keys, row.Key) {
			g.Keys = append(g.Keys, row.Key)
		}
	}
	return g
}

// Label names a point by its settings, such as "load 0.5, web.weight 2".
func (g *Grid) Label(point int64) string { return g.LabelWithout(point, -1) }

// LabelWithout names a point by all its settings but that of Keys[without].
func (g *Grid) LabelWithout(point int64, without int) string {
	var settings []string
	for k, value := range g.Values[point] {
		if k != without {
			key := strings.TrimPrefix(g.Keys[k], "link.")
			key = strings.TrimPrefix(key, "flows.")
			settings = append(settings, key+" "+value)
		}
	}
	return strings.Join(settings, ", ")
}

// MainSystem returns the first scheduler of a point, or GPS if it has none.
func (g *Grid) MainSystem(point int64) string {
	for _, row := range g.Measures {
		if row.Point == point {
			return row.System
		}
	}
	return ""
}

// Measure returns the named measure of a flow at a point, in the first system that has it.
func (g *Grid) Measure(point int64, flow, name string) (results.PooledRow, bool) {
	for _, row := range g.Measures {
		if row.Point == point && row.Flow == flow && row.Measure == name {
			return row, true
		}
	}
	return results.PooledRow{}, false
}
