package main

const packets = 2_000_000

var comparisons = []comparison{
	{"replay, 10 flows / ns-2 DRR", func(w *workshop) (ours, peer command) {
		return w.replay(w.poisson(10, packets)), w.ns(10, packets)
	}},
	{"info, 1000 flows / capinfos -c", func(w *workshop) (ours, peer command) {
		capture := w.capture(1000, packets)
		return command{w.program, "info", capture}, command{"capinfos", "-c", capture}
	}},
	{"fit --samples, 10⁷ values / 10⁶ values", func(w *workshop) (ours, peer command) {
		return w.job("fit", "--samples", w.samples(10_000_000)), w.job("fit", "--samples", w.samples(1_000_000))
	}},
}
