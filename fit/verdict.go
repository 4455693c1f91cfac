package fit

// Verdict says which kind of tail a backlog has.
type Verdict string

// The verdicts. Their texts are for people to read, so compare with these constants.
const (
	WeibullTail     Verdict = "Weibull: heavier than exponential, and lighter than a power law"
	ExponentialTail Verdict = "exponential or lighter"
	PowerTail       Verdict = "a power law, or heavier: no Weibull bound describes it"
	NotPower        Verdict = "Weibull or exponential: the data rule out only a power law"
	NotExponential  Verdict = "Weibull or a power law: the data rule out only an exponential tail"
	Undecided       Verdict = "undecided: too few busy periods to tell exponential, Weibull and power tails apart"
)

// Verdict says which kinds of tail the data rule out. It goes by the interval of ν, whose upper limit stands for
// an exponential tail and whose lower limit is all but a power law. Without intervals it is [Undecided].
func (f WBFit) Verdict() Verdict {
	if f.Intervals == nil {
		return Undecided
	}
	mayBePower := f.Intervals.Nu.Low <= MinNu || f.Intervals.peaksMayBePower
	mayBeExponential := f.Intervals.Nu.High >= MaxNu
	switch {
	case mayBePower && mayBeExponential:
		return Undecided
	case f.TooHeavy() || f.PowerLawBetter:
		return PowerTail
	case f.TooLight():
		return ExponentialTail
	case mayBePower:
		return NotExponential
	case mayBeExponential:
		return NotPower
	}
	return WeibullTail
}
