// Package tail holds tails of distributions: measured ones and laws.
//
// A [Meter] watches one flow in one system. The system tells it of every
// arrival, departure and straight piece of the backlog's path, and
// [Meter.Measure] returns means, maxima and two [Curve]s: the fraction of time
// that the backlog spent above each level, and the fraction of packets delayed
// beyond each level. Nothing is sampled. The levels are the same everywhere,
// eight to a doubling, so that any two curves can be set side by side.
//
// A [Law] is a distribution to draw from or to fit, and [WB] is the Weibull
// bound on a queue's tail.
package tail
