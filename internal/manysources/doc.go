// Package manysources estimates how often many independent sources fill a buffer of ordinary size.
//
// Let Mₖ(θ, t) = E exp(θ·bytes that one stationary source of class k sends in a time t). With nₖ such sources on a
// link of the rate c, the backlog is above B for a part of the time that falls as exp(−J), where
//
//	J = min over t > 0 of max over θ > 0 of θ·(c·t + B) − Σ nₖ·ln Mₖ(θ, t).
//
// The inner maximum is Chernoff's bound on the chance that the input of a time t exceeds c·t + B, and the minimum
// picks the likeliest such time. See Botvich and Duffield, "Large deviations, the shape of the loss curve, and
// economies of scale in large multiplexers".
//
// [Link.At] finds J. It gets Mₖ by inverting a Laplace transform, whose cost and accuracy do not depend on how many
// periods fit into t. So rates, sizes and times may be in any units, and far apart.
package manysources
