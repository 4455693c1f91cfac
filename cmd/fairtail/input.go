package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/replay/scenario"
)

func needFiles(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name at least one file")
	}
	return nil
}

func isScenario(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	return name == "run.json" || strings.HasSuffix(name, ".yaml") || strings.HasSuffix(name, ".yml")
}

// scenario returns the scenario that the arguments name, or one of the traces that they name, with the flags applied.
func (o *overrides) scenario(cmd *cobra.Command, args []string) (s *scenario.Scenario, err error) {
	switch at := slices.IndexFunc(args, isScenario); {
	case at < 0:
		s = ofTraces(args)
	case len(args) > 1:
		return nil, fmt.Errorf("%s is a scenario, which stands alone; list the traces inside it", args[at])
	default:
		if s, err = scenario.Load(args[0]); err != nil {
			return nil, fail(err)
		}
	}
	return s, o.apply(cmd, s)
}

func ofTraces(paths []string) *scenario.Scenario {
	s := scenario.New()
	for _, path := range paths {
		s.Flows = append(s.Flows, scenario.Flow{Trace: &scenario.Trace{Path: path}})
	}
	return s
}
