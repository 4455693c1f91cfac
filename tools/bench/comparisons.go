package main

import (
	"fmt"
	"slices"
	"strconv"
)

// packets is the size of the usual workload.
const packets = 2_000_000

func comparisons() []comparison {
	return slices.Concat(besideNS2(), besideOtherPeers(), onMoreCores(), withLossOrBestEffort(), asTheWorkGrows())
}

func besideNS2() []comparison {
	compare := func(name string, flows int, target string, ours func(*setup) command) comparison {
		return comparison{name: name + " / ns-2 DRR", target: target, prepare: func(s *setup) (first, second side) {
			// Without packets ns-2 only builds its network. With 1000 flows that takes as long as the packets do.
			return side{work: ours(s)}, side{work: s.ns(flows, packets), less: s.ns(flows, 0)}
		}}
	}
	linkAlone := func(flows int) comparison {
		return compare(fmt.Sprintf("link alone, %d flows", flows), flows, "≤ 0.25", func(s *setup) command {
			return s.self("link", strconv.Itoa(flows), strconv.Itoa(packets))
		})
	}
	wholeReplay := func(flows int) comparison {
		return compare(fmt.Sprintf("replay, %d flows", flows), flows, "≤ 0.5", func(s *setup) command {
			return s.replay(s.poisson(flows, packets)).onOneCore()
		})
	}
	return []comparison{
		linkAlone(10),
		linkAlone(1000),
		wholeReplay(10),
		wholeReplay(1000),
		compare("replay, 10 flows, on all cores", 10, "≤ 0.5", func(s *setup) command {
			return s.replay(s.poisson(10, packets))
		}),
		// The example's sources change their rates 1e8·2·(3/26.67 + 2/30) times in its 1e8 s, on average.
		compare("fluid, 35.8 million transitions", 10, "", func(s *setup) command {
			return s.replay("examples/papers/shared-buffer-1.yaml").onOneCore()
		}),
	}
}

func besideOtherPeers() []comparison {
	return []comparison{{
		name: "info of a capture / capinfos -c", target: "≤ 0.67",
		prepare: func(s *setup) (first, second side) {
			capture := s.usualCapture()
			return whole(s.fairtail("info", capture), command{"capinfos", "-c", capture})
		},
	}, {
		name: "replay of a capture / capinfos -c", target: "≤ 3",
		prepare: func(s *setup) (first, second side) {
			capture := s.usualCapture()
			return whole(s.replay(capture).onOneCore(), command{"capinfos", "-c", capture})
		},
	}, {
		name: "what --packets adds / parquet-go alone", target: "≤ 1.3",
		prepare: func(s *setup) (first, second side) {
			replay := s.replay(s.poisson(1000, packets)).onOneCore()
			rewrite := s.self("rows", s.packetTable(), s.dir).onOneCore()
			return side{work: replay.with("--packets"), less: replay}, side{work: rewrite}
		},
	}}
}

func onMoreCores() []comparison {
	replay := func(name string, input func(*setup) string) comparison {
		return comparison{
			name: "replay of " + name + " on one core / on two, by the clock", target: "≥ 1.8", byClock: true,
			prepare: func(s *setup) (first, second side) {
				replay := s.replay(input(s))
				return whole(replay.onOneCore(), replay.onCores(2))
			},
		}
	}
	short := replay("a capture", (*setup).usualCapture)
	long := replay("a long capture", func(s *setup) string { return s.capture(1000, 10*packets, 1) })
	models := replay("long models", func(s *setup) string { return s.poisson(1000, 10*packets) })
	return []comparison{short, long, models, {
		name: "sweep on one core / on two, by the clock", target: "≥ 1.8", byClock: true,
		prepare: func(s *setup) (first, second side) {
			sweep := s.job("sweep", "examples/video-and-web.yaml", "--vary", "link.load=0.5,0.7,0.9", "--seeds", "8")
			return whole(sweep.onOneCore(), sweep.onCores(2))
		},
	}}
}

func withLossOrBestEffort() (all []comparison) {
	for _, flows := range []int{10_000, 100_000} {
		compare := func(name string, buffer, weight int) comparison {
			return comparison{
				name: fmt.Sprintf("%d busy flows %s / on a plain link", flows, name), target: "≤ 4",
				prepare: func(s *setup) (first, second side) {
					return whole(s.replay(s.overload(flows, buffer, weight)), s.replay(s.overload(flows, 0, 1)))
				},
			}
		}
		// The buffer is full for most of the run, and nearly all flows have a part of it.
		all = append(all, compare("with a buffer", flows*packetBytes, 1), compare("of weight 0", 0, 0))
	}
	return all
}

func asTheWorkGrows() []comparison {
	tenTimes := func(flags ...string) comparison {
		return comparison{
			name: fmt.Sprint("20 million packets / 2 million ", flags), target: "≤ 11",
			prepare: func(s *setup) (first, second side) {
				replay := s.replay(flags...)
				return whole(replay.with(s.poisson(1000, 10*packets)), replay.with(s.poisson(1000, packets)))
			},
		}
	}
	return []comparison{tenTimes(), tenTimes("--packets"), {
		name: "a million flows, in waves / 1000 flows", target: "≤ 8",
		prepare: func(s *setup) (first, second side) {
			return whole(s.replay(s.capture(1_000_000, 2*packets, 110_000)), s.replay(s.capture(1000, 2*packets, 1)))
		},
	}, {
		name: "size of a million packets, with its halves / replay",
		prepare: func(s *setup) (first, second side) {
			capture := s.capture(10, packets/2, 1)
			size := s.job("size", capture, "--target", "delay above 2ms for at most 1%")
			return whole(size.onOneCore(), s.replay(capture).onOneCore())
		},
	}, {
		name: "fit --samples, 10⁷ values / 10⁶", target: "≤ 15",
		prepare: func(s *setup) (first, second side) {
			fit := s.job("fit", "--samples")
			return whole(fit.with(s.samples(10_000_000)), fit.with(s.samples(1_000_000)))
		},
	}, {
		name: "admit, 10,000 flows / 1000",
		prepare: func(s *setup) (first, second side) {
			return whole(s.fairtail("admit", s.contracts(10_000)), s.fairtail("admit", s.contracts(1000)))
		},
	}, {
		name: "replay with its report / without, by the clock", byClock: true,
		prepare: func(s *setup) (first, second side) {
			without := s.replay(s.usualCapture())
			return whole(without.with("--no-report=false"), without)
		},
	}}
}

// whole returns two sides of which all the time counts.
func whole(first, second command) (side, side) { return side{work: first}, side{work: second} }
