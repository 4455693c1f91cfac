package fit

import (
	"math"

	"github.com/fairtail/fairtail/tail"
)

// MinNu and MaxNu are the ends of the range in which ν is searched.
const (
	MinNu = 0.05
	MaxNu = 1.0
)

const (
	// minExcursions is how many busy periods must have got above a level for it to count as evidence.
	// The far tail of a finite trace comes from one or two bursts, and would bend the fit.
	minExcursions = 10
	// minLevels is the fewest levels that a curve is fitted to.
	minLevels = 5
	// minPowerLawLevels, two doublings of the backlog, is the fewest levels on which a power law is believed.
	// Over a range of a few packets, the steps that their sizes make can look like one.
	minPowerLawLevels = 16
	// maxLogC is the largest ln C. It keeps C, and sums of several, within a float64.
	maxLogC = 600
)

// WBFit is the Weibull bound P{backlog > w} ≤ C·exp(−η·w^ν), fitted to a backlog's tail.
type WBFit struct {
	// Curve is the least-squares curve. It is no bound, since about half of the points lie above it.
	Curve tail.WB
	// Envelope has the curve's η and ν, and the least C that surely covers the measured tail, also between its
	// levels. Its C is 0 if no float64 is large enough.
	Envelope tail.WB
	// Levels is how many levels were fitted.
	Levels int
	// Weak means that the fit has too little evidence. Either fewer than 5 levels were reached by 10 busy periods,
	// and all levels were used; or the tail looks like a power law, but on fewer than 16 levels.
	Weak bool
	// PowerLaw is the exponent of the best tail of the form a·w^−exponent.
	PowerLaw float64
	// PowerLawBetter means that this power law leaves less error than Curve.
	PowerLawBetter bool
	// Exponential is the best tail with ν = 1.
	Exponential tail.WB
	// Errors are the root mean square errors of those three tails, in ln P{backlog > w}.
	Errors struct{ Weibull, Exponential, PowerLaw float64 }

	// Intervals is nil until [WBFit.Resample] has found them.
	Intervals *WBIntervals

	lowestLevel float64 // that may be fitted
}

// TooHeavy reports whether ν ran into its lower limit. The tail is then heavier than any Weibull tail in the range,
// and the value of ν says nothing more.
func (f WBFit) TooHeavy() bool { return f.Curve.Nu <= MinNu }

// TooLight reports whether ν ran into its upper limit. The tail is then exponential or lighter.
func (f WBFit) TooLight() bool { return f.Curve.Nu >= MaxNu }

// WB fits a Weibull bound to a measured tail, by least squares on
//
//	ln P{backlog > w} = ln C − η·w^ν.
//
// That is the method of Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs",
// section VII. WB uses the levels from largestPacket up that at least 10 busy periods reached.
func WB(backlog tail.Curve, largestPacket float64) (WBFit, error) {
	points, weak := pointsToFit(backlog, largestPacket)
	levels := len(points.logLevel)
	if levels < minLevels {
		return WBFit{}, unfit("the backlog passed only %d of the levels, and %d are needed", levels, minLevels)
	}
	nu := minimise(func(nu float64) float64 { return points.weibullLine(nu).squaredError }, MinNu, MaxNu, 19, 1e-5)
	// η moves steeply with ν, so it is fitted to the three decimals of ν that people quote.
	nu = math.Round(nu*1000) / 1000
	weibull := points.weibullLine(nu)
	if !(weibull.slope < 0) || points.logCCDF[0] == points.logCCDF[levels-1] {
		return WBFit{}, unfit("the backlog's tail does not fall")
	}
	if weibull.intercept > maxLogC {
		return WBFit{}, unfit("the backlog's tail ends in a cliff")
	}

	curve := weibull.bound(nu)
	exponential := points.weibullLine(MaxNu)
	powerLaw := fitLine(points.logLevel, points.logCCDF)
	fit := WBFit{
		Curve:          curve,
		Envelope:       envelope(curve, backlog),
		Levels:         levels,
		PowerLaw:       -powerLaw.slope,
		PowerLawBetter: powerLaw.squaredError < weibull.squaredError,
		Exponential:    exponential.bound(MaxNu),
		lowestLevel:    largestPacket,
	}
	looksLikePowerLaw := fit.TooHeavy() || fit.PowerLawBetter
	fit.Weak = weak || looksLikePowerLaw && levels < minPowerLawLevels
	rms := func(l line) float64 { return math.Sqrt(l.squaredError / float64(levels)) }
	fit.Errors.Weibull = rms(weibull)
	fit.Errors.Exponential = rms(exponential)
	fit.Errors.PowerLaw = rms(powerLaw)
	return fit, nil
}

// Envelope returns a Weibull bound with the given ν that covers a measured tail. Its η is fitted by least squares,
// on the same levels as in [WB]. Its C is 0 if there is no such bound.
func Envelope(backlog tail.Curve, largestPacket, nu float64) tail.WB {
	points, _ := pointsToFit(backlog, largestPacket)
	if len(points.logLevel) < minLevels {
		return tail.WB{}
	}
	weibull := points.weibullLine(nu)
	if !(weibull.slope < 0) {
		return tail.WB{}
	}
	return envelope(weibull.bound(nu), backlog)
}

// envelope gives the bound the least C with which it surely covers the curve. A tail never rises, so between two
// levels it is at most what it was at the lower one. The bound must still be above that at the upper one:
//
//	C = max over k of ccdf(levelₖ)·exp(η·levelₖ₊₁^ν).
func envelope(bound tail.WB, curve tail.Curve) tail.WB {
	logC := math.Inf(-1)
	for k := range len(curve) - 1 {
		logC = max(logC, math.Log(curve[k].CCDF)+bound.Eta*math.Pow(curve[k+1].Level, bound.Nu))
	}
	bound.C = 0
	if logC <= maxLogC {
		bound.C = math.Exp(logC)
	}
	return bound
}

// logTail is some points of a measured tail, in logarithms.
type logTail struct {
	logLevel, logCCDF []float64
	powers            []float64 // room for each level^ν
}

// pointsToFit returns the levels that have enough evidence. If those are too few, it returns all levels and true.
func pointsToFit(backlog tail.Curve, largestPacket float64) (points logTail, weak bool) {
	points = selectPoints(backlog, largestPacket, minExcursions)
	if len(points.logLevel) >= minLevels {
		return points, false
	}
	return selectPoints(backlog, 0, 0), true
}

// selectPoints returns the positive levels from the lowest one up that have at least the given excursions.
func selectPoints(curve tail.Curve, lowest float64, excursions int64) logTail {
	var t logTail
	for _, p := range curve {
		if p.Level > 0 && p.Level >= lowest && p.CCDF > 0 && p.Excursions >= excursions {
			t.logLevel = append(t.logLevel, math.Log(p.Level))
			t.logCCDF = append(t.logCCDF, math.Log(p.CCDF))
		}
	}
	t.powers = make([]float64, len(t.logLevel))
	return t
}

// weibullLine fits the tail for a fixed ν. Against w^ν it is a straight line, with the intercept ln C and slope −η.
func (t logTail) weibullLine(nu float64) line {
	for i, logLevel := range t.logLevel {
		t.powers[i] = math.Exp(nu * logLevel)
	}
	return fitLine(t.powers, t.logCCDF)
}

// bound returns the curve that a line against w^ν stands for.
func (l line) bound(nu float64) tail.WB {
	return tail.WB{C: math.Exp(min(l.intercept, maxLogC)), Eta: -l.slope, Nu: nu}
}
