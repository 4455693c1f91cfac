package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/replay"
)

// theoryCurve is what one result of theory says of a flow's tail in one system.
type theoryCurve struct {
	name, kind, system string
	points             []point
}

func (t theoryCurve) isAlone() bool { return t.system == stored.Alone }

// label names the curve in a legend. It must not pass for a formula if it comes from simulated queues.
func (t theoryCurve) label() string {
	if (replay.Bound{Name: t.name}).Simulated() {
		return t.name + " (simulated)"
	}
	return fmt.Sprintf("%s (%s)", t.name, t.kind)
}

// theoryCurves groups a flow's rows of bounds.parquet, in which each curve's levels lie together.
func theoryCurves(f *stored.Flow) []theoryCurve {
	var curves []theoryCurve
	var last *theoryCurve
	for _, row := range f.Bounds {
		if stored.OfBuffer(row.Name) {
			continue
		}
		if last == nil || last.name != row.Name || last.kind != row.Kind || last.system != row.System {
			curves = append(curves, theoryCurve{name: row.Name, kind: row.Kind, system: row.System})
			last = &curves[len(curves)-1]
		}
		if row.Level > 0 && row.Value > 0 {
			last.points = append(last.points, point{x: row.Level, y: min(row.Value, 1)})
		}
	}
	return curves
}

// worthALine reports whether the named result is drawn. The trivial bound by the link's total backlog, and the
// variants that lie close to another result, are left to the table.
func worthALine(result string) bool {
	return result != "total" && !strings.HasSuffix(result, "_pgps") && !strings.HasSuffix(result, "_least_squares")
}

// longestJoinedName is how many bytes the names of results that share a line may have together.
const longestJoinedName = 56

// beyondMeasured is how many times the highest measured level an overlay is followed. That is past the end of the axis.
const beyondMeasured = 2

// upTo returns the points up to a level, and the next one, so that their line reaches that level.
func upTo(points []point, level float64) []point {
	beyond := slices.IndexFunc(points, func(p point) bool { return p.x > level })
	if beyond < 0 {
		return points
	}
	return points[:beyond+1]
}

// addTheory draws each result once, for the first system that has it. Results that coincide share a line.
// The lines skip the colours that are already used. As an overlay they leave the axes to the measurements.
func (c *chart) addTheory(curves []theoryCurve, coloursUsed int, overlay bool) {
	seen := make(map[string]bool)
	start := len(c.series)
	levels, _ := c.extent()
	rightEdge := beyondMeasured * slices.Max(append(levels, 0))
	for _, curve := range curves {
		name := curve.label()
		if !worthALine(curve.name) || seen[name] {
			continue
		}
		seen[name] = true
		if curve.isAlone() && !overlay {
			name = "alone: " + name
		}
		if overlay {
			curve.points = upTo(curve.points, rightEdge)
		}
		drawn := c.series[start:]
		same := slices.IndexFunc(drawn, func(s series) bool { return coincide(s.points, curve.points) })
		if same >= 0 && len(drawn[same].name)+len(name) <= longestJoinedName {
			drawn[same].name += " ≈ " + name
			continue
		}
		c.add(series{name: name, style: theoryStyle(len(drawn), coloursUsed), points: curve.points, overlay: overlay})
	}
}

// coincide reports whether two curves are within 3% of each other at every point.
func coincide(one, other []point) bool {
	return slices.EqualFunc(one, other, func(a, b point) bool { return a.x == b.x && math.Abs(a.y/b.y-1) < 0.03 })
}
