package stored

import (
	"cmp"
	"fmt"
	"slices"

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

const mostPooled = 8

func (r *Result) openPooled() error {
	if !slices.Contains(r.Files, results.PooledRow{}.File()) {
		return fmt.Errorf("%s is a sweep that has not been pooled; repeat its command without --shard", r.Dir)
	}
	p := new(Pooled)
	r.Pooled = p
	kept := func(flow string) bool { return slices.Contains(p.Flows, flow) }
	return cmp.Or(
		each(r, func(row results.SettingRow) { p.Settings = append(p.Settings, row) }),
		each(r, func(row results.PooledRow) {
			if !kept(row.Flow) && (len(p.Flows) < mostPooled || row.Flow == r.Link.Name) {
				p.Flows = append(p.Flows, row.Flow)
			}
			if kept(row.Flow) {
				p.Measures = append(p.Measures, row)
			}
		}),
		each(r, func(row results.PooledTailRow) {
			if kept(row.Flow) {
				add(&p.Tails, row)
			}
		}),
		each(r, func(row results.PooledBoundRow) {
			if kept(row.Flow) {
				add(&p.Bounds, row)
			}
		}),
	)
}
