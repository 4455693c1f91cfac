// Package synth makes traces from models.
//
// A model is a plain value. Its Stream method returns the packets from time 0 until a given end, drawn from a generator
// that the caller supplies:
//
//	model := synth.Poisson{Rate: 125_000, Packet: 1000}
//	packets := model.Stream(0, 60e9, synth.Random(1, "noise")) // flow 0, for a minute
//
// [Random] gives every flow a generator of its own, so that adding a flow to an experiment leaves the packets of the
// others unchanged. If a model's parameters are out of range, its stream returns the error when it is read.
//
// [Poisson], [Constant], [OnOff] and [Markov] make packets. The last three also have a Fluid method, which gives the
// same traffic as rates. [Video], [FGN] and [Bursts] have a Frames method instead. A frame is an amount of any size
// that arrives at one instant, and [traces.Segment] cuts it into packets. [Multiscale], which stands in for a
// measured flow, makes either.
package synth
