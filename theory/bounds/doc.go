// Package bounds bounds each flow's backlog under GPS and PGPS. It follows Yu, Thng, Jiang and Qiao, "Queuing
// Processes in GPS and PGPS with LRD Traffic Inputs", and its numbers of theorems and equations are that paper's.
//
// The idea is to measure each flow by itself, and to deduce what happens when they share a link. Each flow gets a
// share γ of the link's rate ([Shares]), and δ is the backlog that it would have alone at that rate.
// [FeasibleOrder] finds for each flow the predecessors whose queues can add to its own. At every instant,
//
//	GPS backlog of i ≤ δᵢ + ψᵢ·Σ δⱼ, over the predecessors j.
//
// If each δ has a Weibull bound P{δ > w} ≤ C·exp(−η·w^ν), then so has each term on the right. [Place.Sum] collects
// the terms, and the methods of [Sum] bound the tail of their sum:
//
//	places := bounds.FeasibleOrder(c, bounds.Shares(c, meanRates), weights)
//	sum := places[i].Sum(alone).Packetised(1500) // without Packetised, for GPS
//	fmt.Println(sum.Split(1e6))                  // at least P{backlog of i > 1e6}
//
// [Sum.General] and [Sum.Split] hold however the flows depend on one another. [Sum.Independent] and
// [Sum.Convolution] need independent flows. [MeasuredSum] takes measured tails in place of Weibull bounds.
// [WBB] turns a queue's bound at one rate into a bound at a higher rate.
//
// Rates may be in any one unit. Backlogs are in bytes.
package bounds
