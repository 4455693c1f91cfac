// Package tail holds the tails of distributions. The tail of a quantity X is P{X > x}, the chance that it is above x.
// It is also called the CCDF, or the survival function.
//
// # Reading a result
//
// An engine reports what a flow went through as a [Measurement], with a [Distribution] of its backlog and one of its
// delay:
//
//	m := gps.Flow(0)
//	m.Backlog.Tail.Above(64 << 10) // the fraction of time with more than 64 KiB queued
//	m.Delay.Quantile(0.99)         // the delay that one packet in a hundred exceeds
//
// A measured tail is a [Curve]. Nothing is sampled: a backlog's curve is integrated along the backlog's whole path, and
// a delay's curve counts every packet. The levels are the same everywhere, eight to a doubling, so that any two curves
// can be set side by side.
//
// # Measuring a system of your own
//
// A [Meter] watches one flow in one system. The system tells it of every arrival, every departure and every straight
// piece of the backlog's path, and [Meter.Measure] returns the Measurement.
//
// # Models
//
// A [Law] is a distribution to draw from or to fit, such as [Pareto]. A [Chain] is a Markov chain of data rates. [WB]
// is the Weibull bound on a queue's tail.
package tail
