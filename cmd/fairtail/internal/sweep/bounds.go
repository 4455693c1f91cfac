package sweep

import (
	"cmp"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
)

// This file pools the results of theory over the seeds of a point.

// boundKey names a result of theory for one flow in one system.
type boundKey struct {
	figureKey
	kind, note string
}

// seedBound is a result of theory beside what one seed measured.
type seedBound struct {
	seed   int64
	points []boundPoint // in rising order of level
	weight float64
}

type boundPoint struct{ level, value, measured float64 }

// rarely is the part of the time at which a run ends an upper bound.
const rarely = 1e-6

func (p *seedPool) addBounds(flow *stored.Flow, window float64) {
	for _, row := range flow.Bounds {
		if row.Measured == nil {
			continue
		}
		seeds := p.bounds.at(boundKey{
			figureKey: figureKey{flow: flow.Name, system: row.System, name: row.Name},
			kind:      row.Kind,
			note:      row.Note,
		})
		if len(*seeds) == 0 || (*seeds)[len(*seeds)-1].seed != p.seeds {
			// A loss probability is a fraction of the bytes. All other results are averages over time.
			weight := window
			if row.Name == "loss_probability" {
				weight = float64(flow.In(row.System).Bytes)
			}
			*seeds = append(*seeds, seedBound{seed: p.seeds, weight: weight})
		}
		own := &(*seeds)[len(*seeds)-1]
		own.points = append(own.points, boundPoint{level: row.Level, value: row.Value, measured: *row.Measured})
	}
}

// boundRows pools the results of theory that every seed has.
func (p *seedPool) boundRows() (rows []results.PooledBoundRow) {
	for key, seeds := range p.bounds.all() {
		if int64(len(*seeds)) == p.seeds {
			rows = append(rows, p.poolBound(key, *seeds)...)
		}
	}
	return rows
}

// poolBound pools a result at the levels that every seed has. Only the seeds whose backlog
// went high have the high levels, and a mean over those alone would be biased.
//
// But an upper bound that has fallen to [rarely] holds at all higher levels too. So such
// a seed stays in the mean with its last value, until the mean has fallen that far as well.
func (p *seedPool) poolBound(key boundKey, seeds []seedBound) (rows []results.PooledBoundRow) {
	mayCarryOn := stored.BoundsAbove(key.kind)
	for _, level := range boundLevels(seeds) {
		var theory, measured weightedMean
		for _, seed := range seeds {
			if point, found := seed.at(level, mayCarryOn); found {
				theory.add(point.value, seed.weight)
				measured.add(point.measured, seed.weight)
			}
		}
		if theory.seeds() != p.seeds {
			continue
		}
		row := results.PooledBoundRow{
			Point:  p.point,
			Flow:   key.flow,
			System: key.system,
			Name:   key.name,
			Kind:   key.kind,
			Level:  level,
			Note:   key.note,
		}
		row.Value, _, _ = theory.estimate()
		row.Measured, row.Low, row.High = measured.estimate()
		rows = append(rows, row)
		mayCarryOn = mayCarryOn && row.Value > rarely
	}
	return rows
}

// boundLevels returns the levels of all the seeds in rising order, each once.
func boundLevels(seeds []seedBound) (levels []float64) {
	for _, seed := range seeds {
		for _, point := range seed.points {
			levels = append(levels, point.level)
		}
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

// at returns the point at a level. With carryOn, the last point of a bound that has ended stands for all above it.
func (b seedBound) at(level float64, carryOn bool) (boundPoint, bool) {
	i, found := slices.BinarySearchFunc(b.points, level, func(point boundPoint, level float64) int {
		return cmp.Compare(point.level, level)
	})
	if found {
		return b.points[i], true
	}
	last := b.points[len(b.points)-1]
	ended := level > last.level && last.value <= rarely && last.measured == 0
	return last, carryOn && ended
}
