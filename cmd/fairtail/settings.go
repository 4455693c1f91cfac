package main

import (
	"strings"

	"github.com/fairtail/fairtail/replay"
)

// Some commands take these settings without the rest of their groups.
var (
	rateSetting = setting{
		flag:  "rate",
		value: "RATE",
		usage: "link rate, such as 10Mbit",
		apply: setKey("link.rate"),
	}
	durationSetting = setting{
		flag:  "duration",
		value: "TIME",
		usage: "let packets arrive for this long, such as 90s",
		apply: setKey("duration"),
	}
	seedSetting = setting{
		flag:  "seed",
		value: "N",
		usage: "seed of the models and samples (default 1)",
		apply: setKey("seed"),
	}
	setSetting = setting{
		flag:  "set",
		value: "KEY=VALUE",
		usage: "override any key of the scenario, such as flows.video.weight=3; repeatable",
		apply: setAnyKey,
	}
	weightSetting = setting{
		flag:  "weight",
		value: "NAME=W",
		usage: "a flow's weight (default 1); only ratios matter, and 0 is best effort; repeatable",
		apply: setMapEntry("weights", "udp=4"),
	}
	bufferSetting = setting{
		flag:  "buffer",
		value: "SIZE",
		usage: "shared buffer, such as 64kB (default unlimited)",
		apply: setKey("link.buffer"),
	}
	shareSetting = setting{
		flag:  "share",
		value: "NAME=RATE",
		usage: "the rate at which a flow is measured alone for the bounds; repeatable",
		apply: setMapEntry("shares", "video=700kbit"),
	}
)

// rateSettings are the two ways to give the link a constant rate.
var rateSettings = []setting{
	rateSetting,
	{
		flag:  "load",
		value: "LOAD",
		usage: "choose the link rate at which the input makes this load (default 0.9)",
		apply: setKey("link.load"),
	},
}

// runSettings concern the run as a whole.
var runSettings = []setting{
	durationSetting,
	{
		flag:  "track",
		value: "N|all",
		usage: "how many flows get tails and fits (default: all up to 64, else the 32 largest)",
		apply: setKey("track"),
	},
	seedSetting,
	setSetting,
}

// linkSettings say how the link is shared, and what it may queue.
var linkSettings = []setting{
	weightSetting,
	{
		flag:   "scheduler",
		value:  "NAME,...",
		usage:  "one or several of " + strings.Join(replay.Schedulers(), ", ") + " (default wfq); repeatable",
		apply:  setSchedulers,
		isList: true,
	},
	bufferSetting,
	{
		flag:  "drop",
		value: "longest|tail",
		usage: "what a full buffer drops: from the longest queue (default), or the arrival",
		apply: setKey("link.drop"),
	},
	{
		flag:  "limit",
		value: "[NAME=]SIZE",
		usage: "the most that a flow, or each flow, may queue; repeatable",
		apply: setLimit,
	},
	{
		flag:  "quantum",
		value: "SIZE",
		usage: "what DRR gives the least weight in a round (default: the largest packet)",
		apply: setKey("link.quantum"),
	},
}

// replaySettings are those that only a replay or a sweep takes.
var replaySettings = []setting{
	shareSetting,
	{
		flag:  "rate-trace",
		value: "FILE",
		usage: "a link rate that varies: rows of a time and a rate, or a Mahimahi trace",
		apply: setKey("link.rate_trace.path"),
	},
	{
		flag:  "rate-unit",
		value: "UNIT",
		usage: "the unit of those rates, such as Mbit, unless the file names it",
		apply: setKey("link.rate_trace.unit"),
	},
	{
		flag:  "slot",
		value: "TIME",
		usage: "also run one queue in discrete time, with slots this long",
		apply: setKey("link.slot"),
	},
	{
		flag:  "packets",
		usage: "also write packets.parquet, with a row for each packet",
		apply: setKey("packets"),
	},
}

// traceSettings say how traces are read and played.
var traceSettings = []setting{
	{
		flag:  "filter",
		value: "FILTER",
		usage: "use only the packets that match a tcpdump filter, such as one direction; repeatable",
		apply: addFilter,
	},
	{
		flag:  "dedup",
		usage: "count once a packet that was captured at several places on its way",
		apply: setTraceKey("dedup"),
	},
	{
		flag:  "count",
		value: "frame|ip|ethernet",
		usage: "a captured packet's size: as recorded (default), its IP length, or its time on an Ethernet wire",
		apply: setTraceKey("count"),
	},
	{
		flag:  "by",
		value: "KEY",
		usage: "what a flow is in a capture: " +
			"5tuple (default), conversation, src, dst, pair, port, proto, dscp, vlan, direction, interface or file",
		apply: setTraceKey("by"),
	},
	{
		flag:  "class",
		value: "NAME=FILTER",
		usage: "a flow of the packets that match a tcpdump filter; the first match wins; repeatable",
		apply: addClass,
	},
	{
		flag:  "inner",
		usage: "go by the headers inside tunnels, such as GRE, VXLAN, Geneve and GTP-U",
		apply: setTraceKey("inner"),
	},
	{
		flag:  "fps",
		value: "N",
		usage: "play a video's frames evenly at this rate, whatever their times",
		apply: setTraceKey("fps"),
	},
	{
		flag:  "unit",
		value: "bits|bytes",
		usage: "unit of a frame-size file",
		apply: setTraceKey("unit"),
	},
	{
		flag:  "mtu",
		value: "BYTES",
		usage: "largest packet that frames and intervals are cut into, and that a capture should hold (default 1500)",
		apply: setTraceKey("mtu"),
	},
	{
		flag:  "split",
		usage: "cut a capture's offloaded packets to the MTU",
		apply: setTraceKey("split"),
	},
	{
		flag:  "columns",
		value: "ROLES",
		usage: "what the columns of a table hold, such as time_ms=2,flow=host,bytes=len",
		apply: setTraceKey("columns"),
	},
	{
		flag:  "rows",
		value: "KIND",
		usage: "what a table's timed rows are: packets (default), frames, intervals or counter",
		apply: setTraceKey("rows"),
	},
	{
		flag:  "encoding",
		value: "NAME",
		usage: "encoding of text that is not Unicode, such as windows-1252",
		apply: setTraceKey("encoding"),
	},
	{
		flag:  "allow-cut",
		usage: "use the whole packets of a capture that is cut off",
		apply: setTraceKey("allow_cut"),
	},
	{
		flag:  "same-clock",
		usage: "the files are parts of one trace, as when a capture was rotated",
		apply: joinTraces,
	},
	{
		flag:  "start",
		value: "TIME",
		usage: "skip this much of each trace",
		apply: setTraceKey("start"),
	},
	{
		flag:  "trace-duration",
		value: "TIME",
		usage: "use this much of each trace, before any loop",
		apply: setTraceKey("duration"),
	},
	{
		flag:  "frames",
		value: "FIRST-LAST",
		usage: "use these frames, counted from 0",
		apply: setTraceKey("frames"),
	},
	{
		flag:  "loop",
		value: "N|forever",
		usage: "play each trace this many times",
		apply: setTraceKey("loop"),
	},
	{
		flag:  "speed",
		value: "FACTOR",
		usage: "play each trace this many times as fast",
		apply: setTraceKey("speed"),
	},
	{
		flag:  "mean-rate",
		value: "RATE",
		usage: "scale each trace's sizes to this mean rate",
		apply: setTraceKey("mean_rate"),
	},
	{
		flag:  "offset",
		value: "TIME",
		usage: "start each trace this much later",
		apply: setTraceKey("offset"),
	},
	{
		flag:  "copies",
		value: "N",
		usage: "play this many copies of each trace, from different starting points",
		apply: setCopies,
	},
	{
		flag:  "spread",
		usage: "space a frame's packets evenly until the next frame",
		apply: setTraceKey("spread"),
	},
	{
		flag:  "overhead",
		value: "BYTES",
		usage: "add this to every packet of a trace, such as the headers that a list of sizes leaves out",
		apply: setTraceKey("overhead"),
	},
}
