package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fairtail/fairtail/replay/scenario"
)

// setting is a flag that overrides a key of the scenario.
type setting struct {
	flag  string
	value string // what the help calls the flag's value; empty for a switch, which takes none
	usage string
	apply setter
	// isList means that the value is a list with commas, to which a further use of the flag adds.
	isList bool
}

func (s setting) isSwitch() bool { return s.value == "" }

// setter changes a scenario by the value that the user gave to a flag.
type setter func(s *scenario.Scenario, value string) error

// override is one use of a setting on the command line.
type override struct {
	setting
	given string
}

// overrides are the settings on a command line, in their order. The scenario is
// loaded only after the flags are parsed, so they are kept and applied later.
type overrides []override

// register adds a flag for each setting. The help lists them in this order.
func (o *overrides) register(flags *pflag.FlagSet, groups ...[]setting) {
	flags.SortFlags = false
	for _, group := range groups {
		for _, s := range group {
			flag := flags.VarPF(flagValue{setting: s, list: o}, s.flag, "", s.usage)
			if s.isSwitch() {
				flag.NoOptDefVal = "true"
			}
		}
	}
}

// apply changes a scenario by each override in turn, so that a later one wins.
func (o *overrides) apply(cmd *cobra.Command, s *scenario.Scenario) error {
	if err := checkOneRate(cmd.Flags()); err != nil {
		return err
	}
	for _, override := range *o {
		err := override.apply(s, override.given)
		if err == nil {
			continue
		}
		// The message names the flag, so the scenario's own key would only distract.
		if located, ok := errors.AsType[*scenario.Error](err); ok {
			err = located.Err
		}
		return fmt.Errorf("--%s %s: %w", override.flag, override.given, err)
	}
	return nil
}

// switchedOn reports whether a switch was given as true. That it was given is not enough, because of --switch=false.
func (o *overrides) switchedOn(flag string) bool {
	return slices.ContainsFunc(*o, func(use override) bool {
		on, _ := strconv.ParseBool(use.given) // apply reports a value that is neither
		return use.flag == flag && on
	})
}

// checkOneRate refuses a command line that sets the link's rate in two ways.
func checkOneRate(flags *pflag.FlagSet) error {
	var given []string
	for _, flag := range []string{"rate", "load", "rate-trace"} {
		if flags.Changed(flag) {
			given = append(given, flag)
		}
	}
	if len(given) > 1 {
		return fmt.Errorf("--%s and --%s both set the link's rate; give one", given[0], given[1])
	}
	return nil
}

// flagValue is the [pflag.Value] of a setting. It adds each use of the flag to a list.
type flagValue struct {
	setting
	list *overrides
}

// String returns no default, because each usage text states its own.
func (v flagValue) String() string { return "" }

func (v flagValue) Type() string {
	if v.isSwitch() {
		return "bool"
	}
	return v.value
}

func (v flagValue) Set(given string) error {
	isEarlier := func(use override) bool { return use.flag == v.flag }
	if at := slices.IndexFunc(*v.list, isEarlier); v.isList && at >= 0 {
		given = joinLists((*v.list)[at].given, given)
		*v.list = slices.Delete(*v.list, at, at+1)
	}
	*v.list = append(*v.list, override{setting: v.setting, given: given})
	return nil
}

// joinLists adds to a list with commas the items of another that it lacks, in any case.
func joinLists(list, further string) string {
	items := strings.Split(list, ",")
	for item := range strings.SplitSeq(further, ",") {
		item = strings.TrimSpace(item)
		isSame := func(other string) bool { return strings.EqualFold(strings.TrimSpace(other), item) }
		if !slices.ContainsFunc(items, isSame) {
			items = append(items, item)
		}
	}
	return strings.Join(items, ",")
}
