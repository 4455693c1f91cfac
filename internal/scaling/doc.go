// Package scaling finds a queue's tail from how its arrivals vary at each time scale.
//
// A fit to the queue itself rests on a few busy periods. The arrivals give thousands of values at the fine time
// scales, and say much more if one law joins the scales. Suppose that the bytes in a time t are Gaussian, with
// the variance σ²·t^2H. Then a queue with the mean input m and the rate c has
//
//	P{backlog > w} ≈ exp(−η·w^ν),   ν = 2 − 2H,   η = (c − m)^2H / (2σ²·H^2H·(1 − H)^(2−2H)),
//
// by Norros, "A storage model with self-similar input". Where traffic is not like that, as in films,
// the formula is off by many powers of ten. So [Slope.Law] tests each of its conditions.
//
// A [Recorder] takes the packets in flat memory, and gives the [Octaves]. [Octaves.Slope] finds H and σ.
package scaling
