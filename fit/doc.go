// Package fit estimates from measurements how heavy a tail is, and how long a series's memory is.
//
// # Tails of values
//
// To fit a law to some values, such as packet sizes, first make a [Sample] of them:
//
//	sample := fit.NewSample(sizes)
//	pareto, err := fit.Pareto(sample, fit.ParetoOptions{})
//
// [Pareto] finds a power law for the largest values, and the minimum from which it holds. Any sample has a best
// power law, so two tests say whether to believe it. [ParetoFit.Bootstrap] asks whether the law could have
// produced the values, and [Rivals] asks whether another law explains them better. [Weibull] fits all the values.
//
// # The tail of a queue
//
// [WB] fits the Weibull bound P{backlog > w} ≤ C·exp(−η·w^ν) to a backlog's measured tail. [WBFit.Resample] adds
// confidence intervals, and [WBFit.Verdict] then says which kinds of tail the data rule out.
//
// # Long memory
//
// [Hurst] estimates the Hurst parameter H of a series in five ways. H is 0.5 for independent values, and nearer
// to 1 the longer the series stays correlated. For the frame sizes of a video, call [RemovePeriod] first.
//
// # From packets to a model
//
// [FindBursts] divides a flow into bursts and silences, and [BestLaw] finds a law for the lengths of each.
// Together they describe an on/off source.
//
// # When there is no estimate
//
// Where the data support no estimate, the error is an [*UnfitError] that says why. No estimate is NaN or infinite.
package fit
