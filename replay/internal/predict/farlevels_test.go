package predict

import (
	"math"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/tail"
)

func TestABoundIsCarriedToTheFirstLevelAtWhichItIsRare(t *testing.T) {
	grid := tail.Levels(1.0/64, 1e200)
	for _, d := range []detail{fine, coarse} {
		for _, wb := range []tail.WB{{C: 1, Eta: 4, Nu: 1}, {C: 3, Eta: 0.03, Nu: 0.3}, {C: 9, Eta: 1e-4, Nu: 0.05}} {
			points := carryOn(wb.At, result.BoundPoint{Level: 0.25, Value: wb.At(0.25)}, d)
			var levels []float64
			for _, p := range points {
				levels = append(levels, p.Level)
			}
			var at int
			for _, landmark := range landmarks {
				// C·exp(−η·w^ν) = p at w = (ln(C/p)/η)^(1/ν).
				at, _ = slices.BinarySearch(grid, math.Pow(math.Log(wb.C/landmark)/wb.Eta, 1/wb.Nu))
				if !slices.Contains(levels, grid[at-1]) || !slices.Contains(levels, grid[at]) {
					t.Errorf("%+v lacks a level beside %g", wb, landmark)
				}
			}
			if levels[len(levels)-1] != grid[at] || !slices.IsSorted(levels) || len(levels) > 8*int(d)+40 {
				t.Errorf("%+v should end at %g, and has the levels %g", wb, grid[at], levels)
			}
		}
	}
}

func TestABoundThatNeverFallsEnds(t *testing.T) {
	from := result.BoundPoint{Value: 1}
	points := carryOn(func(float64) float64 { return 1 }, from, fine)
	if len(points) > 500 || points[0].Level != tail.LowestLevel || points[len(points)-1].Level != 0x1p768 {
		t.Errorf("%d points from %v to %v", len(points), points[0], points[len(points)-1])
	}
	undefinedAbove := func(level float64) float64 { return 0.5 + 0*math.Sqrt(128-level) }
	if points := carryOn(undefinedAbove, from, fine); len(points) != 9 {
		t.Errorf("want the levels from 64 to 128, and got %v", points)
	}
}
