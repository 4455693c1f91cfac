package report

import (
	"fmt"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/units"
)

func sizingFinding(r *stored.Result) string {
	s := r.Sizing
	if s == nil {
		return ""
	}
	var targets []string
	for _, t := range s.Targets {
		target := "“" + t.Target + "”"
		// What was measured is of the least rate, and would mislead beside the stable one.
		if s.Stable == nil {
			target += fmt.Sprintf(" (%s here)", units.Percent(t.Measured))
		}
		targets = append(targets, target)
	}
	sought := s.Find
	if s.Flow != "" {
		sought += " of " + s.Flow
	}
	goal := list(targets) + " under " + systemName(string(s.System))
	text := fmt.Sprintf("No %s meets %s.", sought, goal)
	switch {
	case s.Stable != nil && s.Stable.Value != nil:
		text = fmt.Sprintf("The least rate that keeps the link stable and meets %s is %s. %s",
			goal, summary.Answer(s.Find, *s.Stable), summary.BelowMean(s))
	case s.Least.Value != nil:
		text = fmt.Sprintf("The least %s that meets %s is %s.", sought, goal, summary.Answer(s.Find, s.Least))
	}
	return fmt.Sprintf("%s FIFO: %s. By the bound: %s.",
		text, summary.Answer(s.Find, s.FIFO), summary.Answer(s.Find, s.Bound))
}

func halvesFinding(r *stored.Result) string {
	if r.Sizing == nil {
		return ""
	}
	return summary.Halves(r.Sizing)
}
