package stored

import "github.com/fairtail/fairtail/internal/results"

// CapacityTarget is what the points inside a capacity region meet. It limits the loss if Loss is above 0, and
// otherwise the part of the time that the buffer overflows.
type CapacityTarget struct {
	Overflow, Loss float64
	// Method names the figure that meets the target. It is empty in results from when the asymptote was the only one.
	Method string
}

// MetBy reports whether the simulation of a point met the target, and whether the point was simulated at all.
func (t CapacityTarget) MetBy(row results.CapacityRow) (met, simulated bool) {
	measured, limit := row.MeasuredOverflow, t.Overflow
	if t.Loss > 0 {
		measured, limit = row.MeasuredLoss, t.Loss
	}
	if measured == nil {
		return false, false
	}
	return *measured <= limit, true
}

// RegionPoint is a point beside the boundary of a capacity region. It has a row for each class of sources, and its
// rows differ only in the class and the number of its sources.
type RegionPoint []results.CapacityRow

// RegionPoints groups the rows of capacity.parquet by point.
func (r *Result) RegionPoints() []RegionPoint {
	var points []RegionPoint
	for i, row := range r.Capacity {
		if i == 0 || row.Point != r.Capacity[i-1].Point {
			points = append(points, nil)
		}
		last := len(points) - 1
		points[last] = append(points[last], row)
	}
	return points
}
