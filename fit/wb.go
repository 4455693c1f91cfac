package fit

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/tail"
)

// The range in which ν is searched.
const (
	MinNu = 0.05
	MaxNu = 1.0
)

const (
	// The far tail of a finite trace is one or two bursts, and bends the fit.
	// A level counts as evidence if this many busy periods reached it.
	minExcursions = 10
	minLevels     = 5
	heavyLevels   = 16 // two doublings
	// maxLogC keeps C, and sums of them, within a float64.
	maxLogC = 600
)

// WBFit is a Weibull bound fitted to a backlog's tail.
type WBFit struct {
	// Curve is the least-squares curve. It is no bound: half of the points lie above it.
	Curve tail.WB
	// Envelope has the curve's η and ν, and the least C that surely covers the
	// measured tail, also between its levels. Its C is 0 if no float64 is large enough.
	Envelope tail.WB
	Levels   int // how many were fitted
	// Weak means that fewer than 5 levels were reached by 10 busy periods, so all levels were used.
	Weak bool
	// PowerLaw is the exponent of the best tail of the form a·w^−exponent.
	PowerLaw float64
	// PowerLawBetter means that this tail leaves less error than Curve.
	PowerLawBetter bool
	// Exponential is the best tail with ν = 1.
	Exponential tail.WB
	// Errors are the root mean square errors in ln ccdf of the three tails.
	Errors struct{ Weibull, Exponential, PowerLaw float64 }

	// Intervals is nil until [WBFit.Resample] has found them.
	Intervals *WBIntervals

	from float64 // the lowest level that may be fitted
}

// TooHeavy reports whether ν ran into its lower limit. The tail is then heavier
// than any Weibull in the range, and that ν is not a finding.
func (f WBFit) TooHeavy() bool { return f.Curve.Nu <= MinNu }

// TooLight reports whether ν ran into its upper limit: the tail is exponential or lighter.
func (f WBFit) TooLight() bool { return f.Curve.Nu >= MaxNu }

// WB fits ln ccdf by least squares, as in section VII of Yu, Thng, Jiang and
// Qiao, on the levels from largestPacket up that at least 10 busy periods reached.
func WB(backlog tail.Curve, largestPacket float64) (WBFit, error) {
	fit := WBFit{from: largestPacket}
	logLevel, logCCDF := logPoints(backlog, largestPacket, minExcursions)
	if fit.Weak = len(logLevel) < minLevels; fit.Weak {
		logLevel, logCCDF = logPoints(backlog, 0, 0)
	}
	if fit.Levels = len(logLevel); fit.Levels < minLevels {
		return WBFit{}, unfit("the backlog passed only %d of the levels, and %d are needed", fit.Levels, minLevels)
	}
	powers := make([]float64, len(logLevel))
	lineAt := func(nu float64) line {
		for i, x := range logLevel {
			powers[i] = math.Exp(nu * x)
		}
		return fitLine(powers, logCCDF)
	}
	nu := minimise(func(nu float64) float64 { return lineAt(nu).squares }, MinNu, MaxNu, 19, 1e-5)
	// η moves steeply with ν, so it must belong to the three decimals of ν that people quote.
	nu = math.Round(nu*1000) / 1000
	best := lineAt(nu)
	if !(best.slope < 0) || logCCDF[0] == logCCDF[len(logCCDF)-1] {
		return WBFit{}, unfit("the backlog's tail does not fall")
	}
	if best.intercept > maxLogC {
		return WBFit{}, unfit("the backlog's tail ends in a cliff")
	}
	fit.Curve = tail.WB{C: math.Exp(best.intercept), Eta: -best.slope, Nu: nu}
	fit.Envelope = envelope(fit.Curve, backlog)
	power := fitLine(logLevel, logCCDF)
	fit.PowerLaw, fit.PowerLawBetter = -power.slope, power.squares < best.squares
	// Over a few packets' worth of levels, the steps that their sizes make can look like a power law.
	fit.Weak = fit.Weak || fit.Levels < heavyLevels && (fit.TooHeavy() || fit.PowerLawBetter)
	exponential := lineAt(MaxNu)
	fit.Exponential = tail.WB{C: math.Exp(min(exponential.intercept, maxLogC)), Eta: -exponential.slope, Nu: MaxNu}
	rms := func(l line) float64 { return math.Sqrt(l.squares / float64(fit.Levels)) }
	fit.Errors.Weibull, fit.Errors.Exponential, fit.Errors.PowerLaw = rms(best), rms(exponential), rms(power)
	return fit, nil
}

func logPoints(curve tail.Curve, from float64, excursions int64) (logLevel, logCCDF []float64) {
	for _, p := range curve {
		if p.Level > 0 && p.Level >= from && p.CCDF > 0 && p.Excursions >= excursions {
			logLevel, logCCDF = append(logLevel, math.Log(p.Level)), append(logCCDF, math.Log(p.CCDF))
		}
	}
	return logLevel, logCCDF
}

// envelope relies on a tail never rising: up to the next level it is at most what it is at this one.
func envelope(law tail.WB, curve tail.Curve) tail.WB {
	logC := math.Inf(-1)
	for k := range len(curve) - 1 {
		logC = max(logC, math.Log(curve[k].CCDF)+law.Eta*math.Pow(curve[k+1].Level, law.Nu))
	}
	if law.C = 0; logC <= maxLogC {
		law.C = math.Exp(logC)
	}
	return law
}

type line struct {
	intercept, slope float64
	squares          float64 // of the residuals, summed
}

func fitLine(x, y []float64) (l line) {
	l.intercept, l.slope = stat.LinearRegression(x, y, nil, false)
	for i := range x {
		residual := y[i] - l.intercept - l.slope*x[i]
		l.squares += residual * residual
	}
	return l
}

// Envelope returns a Weibull bound of the given ν that covers a measured tail, with η by least squares
// on the levels from largestPacket up. Its C is 0 if there is none.
func Envelope(backlog tail.Curve, largestPacket, nu float64) tail.WB {
	powers, logCCDF := logPoints(backlog, largestPacket, minExcursions)
	if len(powers) < minLevels {
		powers, logCCDF = logPoints(backlog, 0, 0)
	}
	if len(powers) < minLevels {
		return tail.WB{}
	}
	for i, x := range powers {
		powers[i] = math.Exp(nu * x)
	}
	if slope := fitLine(powers, logCCDF).slope; slope < 0 {
		return envelope(tail.WB{Eta: -slope, Nu: nu}, backlog)
	}
	return tail.WB{}
}
