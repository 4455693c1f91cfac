// Package twostate solves a fluid queue that fills and drains in turn. It follows Choudhury and Whitt, "Long-tail
// buffer-content distributions in broadband networks", and its numbers of theorems are that paper's.
//
// A [Queue] fills at the rate a for a time X, and then drains at the rate b for a time Y. One on/off source at a
// service rate makes such a queue, and [Of] returns it. There are three results for its backlog's tail:
//
//   - [Queue.Exact] computes the tail itself.
//   - [Queue.Asymptote] gives the power law that the tail approaches if X has one.
//   - [Queue.Lower] gives a lower bound that needs no independence. [Runs] finds that bound from a trace.
//
// In the formulas, ρ = a·EX/(b·EY) is the load. Xʳ is the residual of X, which is what remains of the period from a
// random instant on: P{Xʳ > x} = E[(X − x)⁺]/EX.
package twostate
