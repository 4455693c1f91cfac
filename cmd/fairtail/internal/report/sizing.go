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
		targets = append(targets, fmt.Sprintf("“%s” (%s here)", t.Target, units.Percent(t.Measured)))
	}
	sought := s.Find
	if s.Flow != "" {
		sought += " of " + s.Flow
	}
	goal := list(targets) + " under " + systemName(string(s.System))
	text := fmt.Sprintf("No %s meets %s.", sought, goal)
	if s.Least.Value != nil {
		text = fmt.Sprintf("The least %s that meets %s is %s.", sought, goal, summary.Answer(s.Find, s.Least))
	}
	return fmt.Sprintf("%s FIFO: %s. By the bound: %s.",
		text, summary.Answer(s.Find, s.FIFO), summary.Answer(s.Find, s.Bound))
}
