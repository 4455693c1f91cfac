package main

import (
	"fmt"

	"github.com/fairtail/fairtail/replay/scenario"
)

// addFilter narrows the filter of each trace, so that a second --filter does not silently undo the first.
func addFilter(s *scenario.Scenario, expression string) error {
	earlier := make([]string, len(s.Flows))
	for i, flow := range s.Flows {
		if flow.Trace != nil {
			earlier[i] = flow.Trace.Filter
		}
	}
	if err := setTraceKey("filter")(s, expression); err != nil {
		return err
	}
	for i, filter := range earlier {
		if filter != "" {
			s.Flows[i].Trace.Filter = fmt.Sprintf("(%s) and (%s)", filter, expression)
		}
	}
	return nil
}
