package report

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
)

// regionPage is the report of a capacity region: the numbers of sources of each class that the link can carry.
func regionPage(r *stored.Result) *Page {
	target, points := r.Scenario.Capacity, r.RegionPoints()
	p := &Page{
		Title:    "Capacity region",
		Subtitle: subtitle(r),
		Findings: regionFindings(target, points),
		Cautions: cautions(r),
	}
	s := p.addSection("The region",
		"Each row of the table has the most sources of the last class that fit, or one more. "+
			"Overflow is the part of the time that the buffer is nearly full. "+
			"The loss is by the method that admits the sources.")
	p.show(s, "", regionChart(target, points))
	s.Table = regionTable(points)
	return p
}

func regionFindings(target stored.CapacityTarget, points []stored.RegionPoint) []string {
	text := fmt.Sprintf("The target is an overflow for at most %s of the time.", number(target.Overflow))
	if target.Loss > 0 {
		text = fmt.Sprintf("The target is a loss of at most %s of the input.", number(target.Loss))
	}
	if len(points) == 0 {
		return []string{text, "The lighter traffic misses it by itself, so no sources fit."}
	}
	return nonEmpty(text+" "+methodFinding(target), mostSourcesFinding(points), agreementFinding(target, points))
}

func methodFinding(target stored.CapacityTarget) string {
	switch target.Method {
	case scenario.MethodCautious:
		return "Sources are admitted by the cautious figure, which adds a margin of safety to the estimate."
	case scenario.MethodEstimate:
		return "Sources are admitted by the estimate, which has no margin of safety."
	default:
		return "Sources are admitted by the asymptote, which admits too many unless the buffer is very large."
	}
}

func mostSourcesFinding(points []stored.RegionPoint) string {
	var classes []string
	for k, class := range points[0] {
		var most int64
		for _, at := range points {
			if at[k].Inside {
				most = max(most, at[k].Sources)
			}
		}
		classes = append(classes, units.Count(most, "source")+" of "+class.Flow)
	}
	return "With no other class, the link takes " + strings.Join(classes, ", or ") + "."
}

// agreementFinding counts the simulated points on each side of the boundary that met the target.
func agreementFinding(target stored.CapacityTarget, points []stored.RegionPoint) string {
	checked, passed := make(map[bool]int), make(map[bool]int) // by whether the point is inside
	for _, at := range points {
		met, simulated := target.MetBy(at[0])
		if simulated {
			checked[at[0].Inside]++
		}
		if met {
			passed[at[0].Inside]++
		}
	}
	if len(checked) == 0 {
		return ""
	}
	return fmt.Sprintf("In simulation, %d of %s inside the region met the target, and %d of %d just outside.",
		passed[true], units.Count(checked[true], "point"), passed[false], checked[false])
}

// mostCells is the largest region that is drawn point by point. A larger one is drawn as its boundary.
const mostCells = 900

// regionChart draws the plane of the last two classes, with no sources of any other.
func regionChart(target stored.CapacityTarget, points []stored.RegionPoint) *chart {
	c := regionAxes(points)
	inside := series{name: "inside", style: markStyle(0)}
	outside := series{name: "just outside", style: style{colour: red, mark: draw.PyramidGlyph{}, radius: 2.8}}
	confirmed := series{
		name:  "simulated, and met the target",
		style: style{colour: black, mark: draw.SquareGlyph{}, radius: 5.5},
	}
	var width, height float64
	for _, at := range points {
		p, inPlane := placeInPlane(at)
		if !inPlane {
			c.caption = "With no sources of the other classes; capacity.parquet has the rest."
			continue
		}
		width, height = max(width, p.x), max(height, p.y)
		if at[0].Inside {
			inside.points = append(inside.points, p)
		} else {
			outside.points = append(outside.points, p)
		}
		if met, _ := target.MetBy(at[0]); met {
			confirmed.points = append(confirmed.points, p)
		}
	}
	switch {
	case (width+1)*(height+1) <= mostCells:
		inside.points = append(inside.points, cellsBelow(inside.points)...)
	case width > 0:
		inside.name, inside.style = "the most that fit", measuredStyle(0)
		outside.points = nil
	}
	c.x.from, c.x.to = -0.6, width*1.02+0.6
	c.y.from, c.y.to = -0.6, height*1.02+0.6
	c.add(inside)
	c.add(outside)
	c.add(confirmed)
	return c
}

func regionAxes(points []stored.RegionPoint) *chart {
	sources := axis{format: number, whole: true}
	c := &chart{id: "region", title: "Capacity region", x: sources, y: sources}
	if len(points) == 0 {
		return c
	}
	classes := points[0]
	c.y.label = "sources of " + classes[len(classes)-1].Flow
	if len(classes) > 1 {
		c.x.label = "sources of " + classes[len(classes)-2].Flow
	}
	return c
}

// placeInPlane returns a point's sources of the last two classes, and whether it has none of any other.
func placeInPlane(at stored.RegionPoint) (p point, inPlane bool) {
	last := len(at) - 1
	p.y = float64(at[last].Sources)
	if last == 0 {
		return p, true
	}
	p.x = float64(at[last-1].Sources)
	return p, !slices.ContainsFunc(at[:last-1], func(row results.CapacityRow) bool { return row.Sources > 0 })
}

// cellsBelow returns the points under those of the boundary. They have fewer sources, so they are inside too.
func cellsBelow(boundary []point) []point {
	var cells []point
	for _, top := range boundary {
		for y := range int(top.y) {
			cells = append(cells, point{x: top.x, y: float64(y)})
		}
	}
	return cells
}

func regionTable(points []stored.RegionPoint) *table {
	t := new(table)
	if len(points) == 0 {
		return t
	}
	for _, class := range points[0] {
		t.Heads = append(t.Heads, class.Flow)
	}
	t.Heads = append(t.Heads, "",
		"cautious overflow", "estimated overflow", "asymptote", "simulated overflow", "loss", "simulated loss")
	for _, at := range first(points, mostTableRows) {
		t.Rows = append(t.Rows, regionRow(at))
	}
	return t.withoutEmptyColumns()
}

func regionRow(at stored.RegionPoint) []cell {
	var cells []cell
	for _, class := range at {
		cells = append(cells, count(class.Sources))
	}
	row := at[0]
	side := "outside"
	if row.Inside {
		side = "inside"
	}
	asymptote := stored.OrNaN(row.OverflowAsymptote)
	if row.OverflowCautious == nil { // the table is from when the asymptote was the only figure
		asymptote = row.Overflow
	}
	asymptoteCell := quantity(asymptote, number)
	if row.Crowded {
		asymptoteCell.Text = "~" + asymptoteCell.Text
	}
	return append(cells,
		cell{Text: side},
		quantity(stored.OrNaN(row.OverflowCautious), number),
		quantity(stored.OrNaN(row.OverflowEstimate), number),
		asymptoteCell,
		quantity(stored.OrNaN(row.MeasuredOverflow), number),
		quantity(row.Loss, number),
		quantity(stored.OrNaN(row.MeasuredLoss), number),
	)
}
