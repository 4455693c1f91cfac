package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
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

// mostLoose is for how many flows the looseness of the split bound is put into words.
const mostLoose = 3

// loosenessFinding compares the split bound with the largest flows' tails.
func loosenessFinding(r *stored.Result) string {
	var parts []string
	for _, f := range r.Tracked() {
		if b, ok := highestFirmSplit(f); ok {
			parts = append(parts, fmt.Sprintf("%s is above %s for %s of the time, and the bound allows %s",
				f.Name, units.Bytes(b.Level), units.Percent(*b.Measured), units.Percent(min(b.Value, 1))))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "How loose the split bound is, at the highest backlog that 10 busy periods reached: " +
		strings.Join(first(parts, mostLoose), "; ") + "."
}

// highestFirmSplit returns the row of a flow's split bound at the highest level where the measured tail is firm.
// It looks at the first system that has the bound.
func highestFirmSplit(f *stored.Flow) (highest results.BoundRow, found bool) {
	isSplit := func(row results.BoundRow) bool { return row.Name == "split" }
	start := slices.IndexFunc(f.Bounds, isSplit)
	if start < 0 {
		return highest, false
	}
	system := f.Bounds[start].System
	firm := make(map[float64]bool)
	for _, p := range f.Curve(system, stored.Backlog) {
		firm[p.Level] = p.Level > 0 && p.Excursions >= stored.FirmExcursions
	}
	for _, row := range f.Bounds { // The levels rise.
		if isSplit(row) && row.System == system && firm[row.Level] && stored.OrZero(row.Measured) > 0 {
			highest, found = row, true
		}
	}
	return highest, found
}
