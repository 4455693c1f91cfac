package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// This file words the findings that set a replay beside what theory promises.

// latenessFinding says how far each scheduler fell behind GPS.
func latenessFinding(r *stored.Result) string {
	var sentences []string
	for _, row := range r.Link.Systems {
		if row.MaxLateness == nil || row.MaxLag == nil {
			continue
		}
		// Rounding to a tenth of a nanosecond lets a lateness that is only rounding error read as 0.
		lateness := math.Round(max(*row.MaxLateness, 0)*1e10) / 1e10
		text := fmt.Sprintf("%s let a packet leave at most %s after ideal GPS",
			systemName(row.System), units.Seconds(lateness))
		for _, g := range r.Guarantees {
			if string(g.System) == row.System && g.Name == replay.Lateness {
				text += fmt.Sprintf(" (the limit is %s)", units.Seconds(g.Limit))
			}
		}
		text += fmt.Sprintf(", and kept each flow within %s behind it.", units.Bytes(math.Round(*row.MaxLag)))
		sentences = append(sentences, text)
	}
	return strings.Join(sentences, " ")
}

// guaranteeFinding gives the verdict on the run. A guarantee must hold on every run, so a violation is a fault in
// the program. Any other bound holds only in the long run, and may be crossed.
func guaranteeFinding(r *stored.Result) string {
	var violated, crossed []string
	for _, g := range r.Guarantees {
		if !g.Held {
			violated = append(violated, g.Name)
		}
	}
	levels := 0
	for _, check := range r.Bounds {
		guaranteed := check.Kind == replay.KindGuaranteed
		if guaranteed {
			levels += check.Points
		}
		switch {
		case check.Crossed > 0 && guaranteed:
			violated = append(violated, check.Name)
		case check.Crossed > 0:
			crossed = append(crossed, check.Name)
		}
	}
	if len(violated) > 0 {
		return "A guarantee was VIOLATED: " + list(violated) +
			". That is a fault in fairtail, so do not trust this run."
	}
	text := "No bound is guaranteed on this run."
	if levels > 0 {
		text = fmt.Sprintf("Every guaranteed bound held, at all %s.", units.Count(levels, "level"))
	}
	if len(crossed) > 0 {
		text += " The run crossed " + list(slices.Compact(crossed)) + ", which one finite run may do."
	}
	return text
}
