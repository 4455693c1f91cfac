// Package replay is the library's front door: a scenario goes in, and a result comes out.
//
//	s, err := scenario.Load("link.yaml")
//	...
//	r, err := replay.Run(ctx, s, replay.Options{Dir: "results"})
//	...
//	measured, _ := r.Flows[0].In(replay.WFQ)
//	delay, _ := measured.Delay.Quantile(0.99)
//
// Package [scenario] describes what goes in, and package [result] what comes out.
// Each job is one function here, and one command of the program:
//
//   - [Run] replays the flows through WFQ and exact GPS, and sets their tails beside theory's bounds.
//   - [Size] finds by replay the least rate, buffer or weight that meets some targets.
//   - [Fit] and [FitSamples] fit laws to flows or to plain numbers, without a link.
//   - [Predict], [Admit] and [Capacity] ask theory, without sending packets through the link.
//   - [Inspect] counts a scenario's packets, and [Generate] writes them to a file.
//
// The same scenario always gives the same numbers. Memory grows with the number of flows and with
// the backlog, and not with the length of the traces, except in [Fit] and [FitSamples].
//
// # For readers of the source
//
// Start at replay.go. Every job is a few of the same steps, and each step is a package in internal:
// input, simulate, fitting, predict and store. The searches of the other jobs are beside them,
// in sizing, admission and capacity.
package replay
