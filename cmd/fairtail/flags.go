package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fairtail/fairtail/replay/scenario"
)

// setting is a flag that overrides a key of the scenario.
type setting struct {
	flag, value, usage string // value names the flag's value in the help; a switch has none
	apply              func(s *scenario.Scenario, value string) error
}

func key(path string) func(*scenario.Scenario, string) error {
	return func(s *scenario.Scenario, value string) error { return s.Set(path, value) }
}

func traceKey(name string) func(*scenario.Scenario, string) error {
	return func(s *scenario.Scenario, value string) error { return s.SetTraces(name, value) }
}

var (
	traceSettings = []setting{
		{"by", "KEY", "what a flow is in a capture: 5tuple (default), conversation, src, dst, pair, port, proto, dscp, vlan or file", traceKey("by")},
		{"fps", "N", "frames per second of a frame-size file", traceKey("fps")},
		{"unit", "bits|bytes", "unit of a frame-size file", traceKey("unit")},
		{"mtu", "BYTES", "largest packet that frames are cut into (default 1500)", traceKey("mtu")},
		{"encoding", "NAME", "encoding of text that is not Unicode, such as windows-1252", traceKey("encoding")},
	}
	seedSetting = setting{"seed", "N", "seed of the models and samples (default 1)", key("seed")}
	runSettings = []setting{
		{"rate", "RATE", "link rate, such as 10Mbit", key("link.rate")},
		{"load", "LOAD", "choose the link rate at which the input makes this load (default 0.9)", key("link.load")},
		{"duration", "TIME", "let packets arrive for this long, such as 90s", key("duration")},
		{"track", "N|all", "how many flows get tails and fits (default: all up to 64, else the 32 largest)", key("track")},
		seedSetting,
		{"set", "KEY=VALUE", "override any key of the scenario, such as flows.video.weight=3; repeatable", setAny},
	}
	linkSettings = []setting{
		{"weight", "NAME=W", "a flow's weight (default 1); only ratios matter; repeatable", setWeight},
		{"scheduler", "NAME", "the link's scheduler: wfq", key("link.scheduler")},
		{"packets", "", "also write packets.parquet, with a row for each packet", key("packets")},
	}
)

func setAny(s *scenario.Scenario, assignment string) error {
	path, value, ok := strings.Cut(assignment, "=")
	if !ok {
		return errors.New("write KEY=VALUE, such as link.rate=2Mbit")
	}
	return s.Set(path, value)
}

func setWeight(s *scenario.Scenario, assignment string) error {
	at := strings.LastIndexByte(assignment, '=') // the name may hold one too
	if at < 0 {
		return errors.New("write NAME=WEIGHT, such as udp=4")
	}
	return s.Set("weights."+assignment[:at], assignment[at+1:])
}

// overrides are the settings on a command line, in their order.
type overrides []override

type override struct {
	setting
	given string
}

// flagValue makes a setting a [pflag.Value].
type flagValue struct {
	setting
	list *overrides
}

func (v flagValue) String() string { return "" }

func (v flagValue) Type() string {
	if v.value == "" {
		return "bool"
	}
	return v.value
}

func (v flagValue) Set(given string) error {
	*v.list = append(*v.list, override{v.setting, given})
	return nil
}

func (o *overrides) register(flags *pflag.FlagSet, groups ...[]setting) {
	flags.SortFlags = false
	for _, group := range groups {
		for _, s := range group {
			if flag := flags.VarPF(flagValue{s, o}, s.flag, "", s.usage); s.value == "" {
				flag.NoOptDefVal = "true"
			}
		}
	}
}

func (o *overrides) apply(cmd *cobra.Command, s *scenario.Scenario) error {
	if cmd.Flags().Changed("rate") && cmd.Flags().Changed("load") {
		return errors.New("--rate and --load both set the link's rate; give one")
	}
	for _, override := range *o {
		if err := override.apply(s, override.given); err != nil {
			if placed := (*scenario.Error)(nil); errors.As(err, &placed) {
				err = placed.Err
			}
			return fmt.Errorf("--%s %s: %w", override.flag, override.given, err)
		}
	}
	return nil
}
