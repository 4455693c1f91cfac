package main

import (
	"fmt"
	"strconv"
)

const packets = 2_000_000

// nsSetUp builds ns-2's network and sends nothing. With 1000 flows that takes about as long as the packets do.
func nsSetUp(flows int) func(*workshop) command {
	return func(w *workshop) command { return w.ns(flows, 0) }
}

func linkAlone(flows int) comparison {
	return comparison{name: fmt.Sprintf("link alone, %d flows / ns-2 DRR", flows), target: "≤ 0.25", peerSetUp: nsSetUp(flows), prepare: func(w *workshop) (ours, peer command) {
		return w.self("link", strconv.Itoa(flows), strconv.Itoa(packets)), w.ns(flows, packets)
	}}
}

func wholeReplay(flows int) comparison {
	return comparison{name: fmt.Sprintf("replay, %d flows / ns-2 DRR", flows), target: "≤ 0.5", peerSetUp: nsSetUp(flows), prepare: func(w *workshop) (ours, peer command) {
		return oneCore(w.replay(w.poisson(flows, packets))), w.ns(flows, packets)
	}}
}

func tenTimes(flags ...string) comparison {
	return comparison{name: fmt.Sprint("20 million packets / 2 million ", flags), target: "≤ 11", prepare: func(w *workshop) (ours, peer command) {
		return w.replay(append(flags, w.poisson(1000, 10*packets))...), w.replay(append(flags, w.poisson(1000, packets))...)
	}}
}

// transitions is how often the sources of the first shared-buffer example change in its 1e8 s, on average.
const transitions = 35_833_333 // 1e8·2·(3/26.67 + 2/30)

var comparisons = []comparison{
	linkAlone(10), linkAlone(1000), wholeReplay(10), wholeReplay(1000),
	{name: "replay, 10 flows, on all cores / ns-2 DRR", target: "≤ 0.5", peerSetUp: nsSetUp(10), prepare: func(w *workshop) (ours, peer command) {
		return w.replay(w.poisson(10, packets)), w.ns(10, packets)
	}},
	{name: "info of a capture / capinfos -c", target: "≤ 0.67", prepare: func(w *workshop) (ours, peer command) {
		capture := w.capture(1000, packets, 1)
		return command{w.program, "info", capture}, command{"capinfos", "-c", capture}
	}},
	{name: "replay of a capture / capinfos -c", target: "≤ 3", prepare: func(w *workshop) (ours, peer command) {
		capture := w.capture(1000, packets, 1)
		return oneCore(w.replay(capture)), command{"capinfos", "-c", capture}
	}},
	{name: "the same on one core / on two, by the clock", target: "≥ 1.5", byClock: true, prepare: func(w *workshop) (ours, peer command) {
		replay := w.replay(w.capture(1000, packets, 1))
		return oneCore(replay), onCores(2, replay)
	}},
	{
		name: "what --packets adds / parquet-go alone", target: "≤ 1.3",
		prepare: func(w *workshop) (ours, peer command) {
			return oneCore(w.replay(w.poisson(1000, packets), "--packets")), oneCore(w.self("rows", w.packetTable(), w.dir))
		},
		less: func(w *workshop) command { return oneCore(w.replay(w.poisson(1000, packets))) },
	},
	{name: "a million flows, in waves / 1000 flows", target: "≤ 8", prepare: func(w *workshop) (ours, peer command) {
		return w.replay(w.capture(1_000_000, 2*packets, 110_000)), w.replay(w.capture(1000, 2*packets, 1))
	}},
	tenTimes(), tenTimes("--packets"),
	{name: fmt.Sprintf("fluid, %.1f million transitions / ns-2 DRR", transitions/1e6), peerSetUp: nsSetUp(10), prepare: func(w *workshop) (ours, peer command) {
		return oneCore(w.replay("examples/papers/shared-buffer-1.yaml")), w.ns(10, packets)
	}},
	{name: "admit, 10,000 flows / 1000", prepare: func(w *workshop) (ours, peer command) {
		return command{w.program, "admit", w.contracts(10_000)}, command{w.program, "admit", w.contracts(1000)}
	}},
	{name: "replay with its report / without, by the clock", byClock: true, prepare: func(w *workshop) (ours, peer command) {
		without := w.replay(w.capture(1000, packets, 1))
		return append(without[:len(without):len(without)], "--no-report=false"), without
	}},
	{name: "sweep on one core / on two, by the clock", target: "≥ 1.8", byClock: true, prepare: func(w *workshop) (ours, peer command) {
		sweep := w.job("sweep", "examples/video-and-web.yaml", "--vary", "link.load=0.5,0.7,0.9", "--seeds", "8")
		return oneCore(sweep), onCores(2, sweep)
	}},
	{name: "fit --samples, 10⁷ values / 10⁶", target: "≤ 15", prepare: func(w *workshop) (ours, peer command) {
		return w.job("fit", "--samples", w.samples(10_000_000)), w.job("fit", "--samples", w.samples(1_000_000))
	}},
}
