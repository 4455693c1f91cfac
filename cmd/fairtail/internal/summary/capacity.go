package summary

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

const (
	// maxBoundaryRows is how many evenly spaced points of a boundary are listed, besides its last.
	maxBoundaryRows = 24
	// minSourcesWidth is the least width of a column of numbers of sources.
	minSourcesWidth = 6
)

// Capacity describes a capacity region: how many sources of each class a link can take.
func Capacity(r *replay.Result) string {
	var p page
	region := r.Region
	p.paragraph("Link", "%s, shared buffer %s", units.Rate(r.Rate), units.Bytes(float64(r.Scenario.Link.Buffer)))
	if region.Light > 0 {
		p.paragraph("", "%s of it goes to lighter traffic", units.Rate(region.Light))
	}
	if region.Target.Loss {
		p.paragraph("Target", "at most %g of the input is lost", region.Target.Limit)
	} else {
		p.paragraph("Target", "the buffer overflows for at most %g of the time", region.Target.Limit)
	}
	p.blankLine()
	simulated := r.Scenario.Capacity.Verify > 0
	p.boundaryTable(region, simulated)
	p.blankLine()
	p.paragraph("Yours", "%s.", describeOwnPoint(region))
	p.verification(r)
	lastClass := region.Classes[len(region.Classes)-1]
	p.paragraph("Key", "Each row has the most of %s that fit. The figures are asymptotic, for large buffers; "+
		"0 means that these sources cannot exceed the link, and ~ that they are too many for the asymptote.", lastClass)
	p.files(r.Dir)
	return p.String()
}

// boundaryTable lists the points that lie just inside the region.
func (p *page) boundaryTable(region *replay.Region, simulated bool) {
	heads := []string{"overflow", "loss"}
	if simulated {
		heads = []string{"overflow", "simulated", "loss", "simulated"}
	}
	p.boundaryRow(region, region.Classes, heads)

	var inside []replay.RegionPoint
	for _, point := range region.Points {
		if point.Inside {
			inside = append(inside, point)
		}
	}
	stride := (len(inside)-1)/maxBoundaryRows + 1
	for i, point := range inside {
		if i%stride != 0 && i != len(inside)-1 {
			continue
		}
		var sources []string
		for _, n := range point.Sources {
			sources = append(sources, strconv.Itoa(n))
		}
		p.boundaryRow(region, sources, boundaryFigures(point, simulated))
	}
	if stride > 1 {
		p.line("… of %s in capacity.parquet", units.Count(len(inside), "row"))
	}
}

func (p *page) boundaryRow(region *replay.Region, sources, figures []string) {
	var line strings.Builder
	for k, cell := range sources {
		fmt.Fprintf(&line, "  %*s", max(len(region.Classes[k]), minSourcesWidth), cell)
	}
	for _, cell := range figures {
		fmt.Fprintf(&line, "  %10s", cell)
	}
	p.line("%s", line.String())
}

func boundaryFigures(point replay.RegionPoint, simulated bool) []string {
	mark := ""
	if point.Crowded {
		mark = "~"
	}
	overflow := mark + formatProbability(point.Overflow)
	loss := mark + formatProbability(point.Loss)
	if !simulated {
		return []string{overflow, loss}
	}
	return []string{overflow, formatProbability(point.MeasuredOverflow), loss, formatProbability(point.MeasuredLoss)}
}

// formatProbability takes NaN for a point that was not simulated.
func formatProbability(value float64) string {
	switch {
	case math.IsNaN(value):
		return noValue
	case value == 0:
		return "0"
	default:
		return fmt.Sprintf("%.2e", value)
	}
}

// describeOwnPoint says on which side of the boundary the scenario's own numbers of sources lie.
func describeOwnPoint(region *replay.Region) string {
	own := region.Own
	if own == nil {
		return "The scenario's own sources make a load of 1 or more"
	}
	var counts []string
	for k, n := range own.Sources {
		counts = append(counts, fmt.Sprintf("%d of %s", n, region.Classes[k]))
	}
	side := "outside"
	if own.Inside {
		side = "inside"
	}
	text := fmt.Sprintf("%s: %s the region, with overflow %.6g and loss probability %.6g",
		strings.Join(counts, " and "), side, own.Overflow, own.Loss)

	// A point that meets the target and still lies outside would look like a mistake without this reason.
	meetsOverflowTarget := !region.Target.Loss && own.Overflow <= region.Target.Limit
	switch {
	case meetsOverflowTarget && !own.Inside:
		return text + "; the asymptote dips here, and fewer sources miss the target"
	case own.Cause != "":
		return text + "; " + own.Cause
	default:
		return text
	}
}

// verification says how many of the simulated points fell on the side of the boundary that theory predicted.
func (p *page) verification(r *replay.Result) {
	region := r.Region
	var simulated, agreeing int
	for _, point := range region.Points {
		measured := point.MeasuredOverflow
		if region.Target.Loss {
			measured = point.MeasuredLoss
		}
		if math.IsNaN(measured) {
			continue
		}
		simulated++
		metTarget := measured <= region.Target.Limit
		if metTarget == point.Inside {
			agreeing++
		}
	}
	if simulated == 0 {
		return
	}
	p.paragraph("Checked", "Of %s beside the boundary, simulated for %s each, %d fell on the predicted side. "+
		"Overflow is within K = %s of full. It comes from a few very long periods, so a short run often sees none.",
		units.Count(simulated, "point"), units.Seconds(r.Scenario.Capacity.Verify.Seconds()), agreeing,
		units.Bytes(region.Margin))
}
