package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

const mostRegionRows = 24

// Capacity describes a capacity region.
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
	p.line("")
	p.boundary(region, r.Scenario.Capacity.Verify > 0)
	p.line("")
	if own := region.Own; own == nil {
		p.paragraph("Yours", "The scenario's own sources make a load of 1 or more.")
	} else {
		side, counts := "outside", make([]string, len(own.Sources))
		for k, n := range own.Sources {
			counts[k] = fmt.Sprintf("%d of %s", n, region.Classes[k])
		}
		if own.Inside {
			side = "inside"
		}
		if !own.Inside && own.Overflow <= region.Target.Limit && !region.Target.Loss {
			own = new(*own)
			own.Cause = "the asymptote dips here, and fewer sources miss the target"
		}
		text := fmt.Sprintf("%s: %s the region, with overflow %.6g and loss probability %.6g; %s", strings.Join(counts, " and "), side, own.Overflow, own.Loss, own.Cause)
		p.paragraph("Yours", "%s.", strings.TrimSuffix(text, "; "))
	}
	p.verified(r)
	p.paragraph("Key", "Each row has the most of %s that fit. The figures are asymptotic, for large buffers; "+
		"0 means that these sources cannot exceed the link, and ~ that they are too many for the asymptote.", region.Classes[len(region.Classes)-1])
	p.files(r.Dir)
	return p.String()
}

func (p *page) boundary(region *replay.Region, verified bool) {
	row := func(sources []string, figures ...string) {
		var line strings.Builder
		for k, cell := range append(sources, figures...) {
			width := 10
			if k < len(sources) {
				width = max(len(region.Classes[k]), 6)
			}
			fmt.Fprintf(&line, "  %*s", width, cell)
		}
		p.line("%s", line.String())
	}
	heads := []string{"overflow", "loss"}
	if verified {
		heads = []string{"overflow", "simulated", "loss", "simulated"}
	}
	row(slices.Clone(region.Classes), heads...)
	inside := slices.DeleteFunc(slices.Clone(region.Points), func(at replay.RegionPoint) bool { return !at.Inside })
	every := (len(inside)-1)/mostRegionRows + 1
	for i, at := range inside {
		if i%every != 0 && i < len(inside)-1 {
			continue
		}
		var sources []string
		for _, n := range at.Sources {
			sources = append(sources, fmt.Sprint(n))
		}
		overflow, loss := chance(at.Overflow), chance(at.Loss)
		if at.Crowded {
			overflow, loss = "~"+overflow, "~"+loss
		}
		if verified {
			row(sources, overflow, chance(at.MeasuredOverflow), loss, chance(at.MeasuredLoss))
		} else {
			row(sources, overflow, loss)
		}
	}
	if every > 1 {
		p.line("… of %s in capacity.parquet", units.Count(len(inside), "row"))
	}
}

func chance(value float64) string {
	switch {
	case math.IsNaN(value):
		return "-"
	case value == 0:
		return "0"
	}
	return fmt.Sprintf("%.2e", value)
}

func (p *page) verified(r *replay.Result) {
	var points, agree int
	for _, at := range r.Region.Points {
		measured := at.MeasuredOverflow
		if r.Region.Target.Loss {
			measured = at.MeasuredLoss
		}
		if !math.IsNaN(measured) {
			if points++; measured <= r.Region.Target.Limit == at.Inside {
				agree++
			}
		}
	}
	if points > 0 {
		p.paragraph("Checked", "Of %s beside the boundary, simulated for %s each, %d fell on the predicted side. Overflow is within K = %s of full. "+
			"It comes from a few very long periods, so a short run often sees none.",
			units.Count(points, "point"), units.Seconds(r.Scenario.Capacity.Verify.Seconds()), agree, units.Bytes(r.Region.Margin))
	}
}
