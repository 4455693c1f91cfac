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

// scenario returns the scenario that the arguments describe, with the flags applied.
func (o *overrides) scenario(cmd *cobra.Command, args []string) (*scenario.Scenario, error) {
	s, err := scenarioOfArgs(args)
	if err != nil {
		return nil, err
	}
	if err := o.apply(cmd, s); err != nil {
		return nil, err
	}
	return s, nil
}

// scenarioOfArgs takes either one scenario file, or any number of traces.
func scenarioOfArgs(args []string) (*scenario.Scenario, error) {
	at := slices.IndexFunc(args, isScenarioFile)
	if at < 0 {
		return scenarioOfTraces(args), nil
	}
	if len(args) > 1 {
		return nil, fmt.Errorf("%s is a scenario, which stands alone; list the traces inside it", args[at])
	}
	s, err := scenario.Load(args[0])
	return s, fail(err)
}

// isScenarioFile goes by the file's name. The run.json of an earlier run holds that run's scenario.
func isScenarioFile(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	return name == "run.json" || strings.HasSuffix(name, ".yaml") || strings.HasSuffix(name, ".yml")
}

func scenarioOfTraces(paths []string) *scenario.Scenario {
	s := scenario.New()
	for _, path := range paths {
		s.Flows = append(s.Flows, scenario.Flow{Trace: &scenario.Trace{Path: path}})
	}
	return s
}
