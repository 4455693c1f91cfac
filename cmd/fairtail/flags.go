package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fairtail/fairtail/replay"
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
		{"class", "NAME=FILTER", "a flow of the packets that match a tcpdump filter; the first match wins; repeatable", addClass},
		{"inner", "", "go by the headers inside GRE, VXLAN, GTP-U and IP-in-IP", traceKey("inner")},
		{"fps", "N", "frames per second of a frame-size file", traceKey("fps")},
		{"unit", "bits|bytes", "unit of a frame-size file", traceKey("unit")},
		{"mtu", "BYTES", "largest packet that frames are cut into, and that a capture should hold (default 1500)", traceKey("mtu")},
		{"split", "", "cut a capture's offloaded packets to the MTU", traceKey("split")},
		{"columns", "ROLES", "what the columns of a table hold, such as time_ms=2,flow=host,bytes=len", traceKey("columns")},
		{"encoding", "NAME", "encoding of text that is not Unicode, such as windows-1252", traceKey("encoding")},
		{"allow-cut", "", "use the whole packets of a capture that is cut off", traceKey("allow_cut")},
		{"same-clock", "", "the files are parts of one trace, as when a capture was rotated", joinTraces},
		{"start", "TIME", "skip this much of each trace", traceKey("start")},
		{"trace-duration", "TIME", "use this much of each trace, before any loop", traceKey("duration")},
		{"frames", "FIRST-LAST", "use these frames, counted from 0", traceKey("frames")},
		{"loop", "N|forever", "play each trace this many times", traceKey("loop")},
		{"speed", "FACTOR", "play each trace this many times as fast", traceKey("speed")},
		{"mean-rate", "RATE", "scale each trace's sizes to this mean rate", traceKey("mean_rate")},
		{"offset", "TIME", "start each trace this much later", traceKey("offset")},
		{"copies", "N", "play this many copies of each trace, from different starting points", setCopies},
		{"spread", "", "space a frame's packets evenly until the next frame", traceKey("spread")},
		{"overhead", "BYTES", "add this to every packet of a trace, such as 24 for Ethernet's preamble, checksum and gap", traceKey("overhead")},
	}
	durationSetting = setting{"duration", "TIME", "let packets arrive for this long, such as 90s", key("duration")}
	seedSetting     = setting{"seed", "N", "seed of the models and samples (default 1)", key("seed")}
	setSetting      = setting{"set", "KEY=VALUE", "override any key of the scenario, such as flows.video.weight=3; repeatable", setAny}
	rateSettings    = []setting{
		{"rate", "RATE", "link rate, such as 10Mbit", key("link.rate")},
		{"load", "LOAD", "choose the link rate at which the input makes this load (default 0.9)", key("link.load")},
	}
	runSettings = []setting{
		durationSetting,
		{"track", "N|all", "how many flows get tails and fits (default: all up to 64, else the 32 largest)", key("track")},
		seedSetting,
		setSetting,
	}
	weightSetting = setting{"weight", "NAME=W", "a flow's weight (default 1); only ratios matter, and 0 is best effort; repeatable", byName("weights", "udp=4")}
	bufferSetting = setting{"buffer", "SIZE", "shared buffer, such as 64kB (default unlimited)", key("link.buffer")}
	linkSettings  = []setting{
		weightSetting,
		{"scheduler", "NAME,...", "one or several of " + strings.Join(replay.Schedulers(), ", ") + " (default wfq)", setSchedulers},
		bufferSetting,
		{"drop", "longest|tail", "what a full buffer drops: from the longest queue (default), or the arrival", key("link.drop")},
		{"limit", "[NAME=]SIZE", "the most that a flow, or each flow, may queue; repeatable", setLimit},
		{"quantum", "SIZE", "what DRR gives the least weight in a round (default: the largest packet)", key("link.quantum")},
	}
	shareSetting   = setting{"share", "NAME=RATE", "the rate at which a flow is measured alone for the bounds; repeatable", byName("shares", "video=700kbit")}
	replaySettings = []setting{
		shareSetting,
		{"rate-trace", "FILE", "a link rate that varies: rows of seconds and a rate", key("link.rate_trace.path")},
		{"rate-unit", "UNIT", "the unit of those rates, such as Mbit", key("link.rate_trace.unit")},
		{"slot", "TIME", "also run one queue in discrete time, with slots this long", key("link.slot")},
		{"packets", "", "also write packets.parquet, with a row for each packet", key("packets")},
	}
)

func setSchedulers(s *scenario.Scenario, names string) error {
	err := s.Set("link.scheduler", strings.ToLower(names))
	for _, name := range s.Link.Schedulers {
		if !slices.Contains(replay.Schedulers(), name) {
			return fmt.Errorf("%q is unknown; use one of: %s", name, strings.Join(replay.Schedulers(), ", "))
		}
	}
	return err
}

func setLimit(s *scenario.Scenario, value string) error {
	if strings.Contains(value, "=") {
		return byName("limits", "")(s, value)
	}
	return s.Set("link.limit", value)
}

func setAny(s *scenario.Scenario, assignment string) error {
	path, value, ok := strings.Cut(assignment, "=")
	if !ok {
		return errors.New("write KEY=VALUE, such as link.rate=2Mbit")
	}
	return s.Set(path, value)
}

// byName sets an entry of one of the scenario's maps.
func byName(key, example string) func(*scenario.Scenario, string) error {
	return func(s *scenario.Scenario, assignment string) error {
		at := strings.LastIndexByte(assignment, '=') // the name may hold one too
		if at < 0 {
			return fmt.Errorf("write NAME=VALUE, such as %s", example)
		}
		return s.Set(key+"."+assignment[:at], assignment[at+1:])
	}
}

func addClass(s *scenario.Scenario, assignment string) error {
	name, filter, ok := strings.Cut(assignment, "=")
	if !ok {
		return errors.New("write NAME=FILTER, such as voice='udp and port 5004'")
	}
	return s.SetClass(name, filter)
}

func setCopies(s *scenario.Scenario, value string) error {
	for i := range s.Flows {
		if flow := &s.Flows[i]; flow.Trace != nil {
			one := scenario.Scenario{Flows: []scenario.Flow{{Name: "it"}}}
			if err := one.Set("flows.it.copies", value); err != nil {
				return err
			}
			flow.Copies = one.Flows[0].Copies
		}
	}
	return nil
}

func joinTraces(s *scenario.Scenario, value string) error {
	if on, err := strconv.ParseBool(value); err != nil || !on {
		return err
	}
	if slices.ContainsFunc(s.Flows, func(f scenario.Flow) bool { return f.Trace == nil || f.Name != "" }) {
		return errors.New("this is for files on the command line; in a scenario, list the later files under the trace's key then")
	}
	for _, flow := range s.Flows[1:] {
		s.Flows[0].Trace.Then = append(s.Flows[0].Trace.Then, flow.Trace.Path)
	}
	s.Flows = s.Flows[:1]
	return nil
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
	ways := slices.DeleteFunc([]string{"rate", "load", "rate-trace"}, func(flag string) bool { return !cmd.Flags().Changed(flag) })
	if len(ways) > 1 {
		return fmt.Errorf("--%s and --%s both set the link's rate; give one", ways[0], ways[1])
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
