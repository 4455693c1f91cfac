package main

const packets = 2_000_000

var comparisons = []comparison{
	{"replay, 10 flows / ns-2 DRR", func(w *workshop) (ours, peer command) {
		return w.replay(w.poisson(10, packets)), w.ns(10, packets)
	}},
}
