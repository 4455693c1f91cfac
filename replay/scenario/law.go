package scenario

import (
	"errors"
	"math"
	"time"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Quantity is what a law describes: lengths of time, or sizes.
type Quantity interface{ time.Duration | traces.Size }

// Period is the law of a length of time.
type Period = Law[time.Duration]

// Amount is the law of a number of bytes.
type Amount = Law[traces.Size]

// Law is a probability distribution, one of those in package tail. Set exactly one of its fields.
type Law[Q Quantity] struct {
	Pareto      *Pareto[Q]      `key:"pareto,choice"`
	Weibull     *Weibull[Q]     `key:"weibull,choice"`
	Lognormal   *Lognormal[Q]   `key:"lognormal,choice"`
	Exponential *Exponential[Q] `key:"exponential,choice"`
	Mixture     *Mixture[Q]     `key:"pareto_mixture,choice"`
	Empirical   []Q             `key:"empirical,choice,positive,commas"`
	Constant    Q               `key:"constant,choice,positive"`
}

// Pareto is a [tail.Pareto] law. Its shape must be above 1.
type Pareto[Q Quantity] struct {
	Shape float64 `key:"shape,required,positive"`
	Min   Q       `key:"min,required,positive"`
}

// Weibull is a [tail.Weibull] law.
type Weibull[Q Quantity] struct {
	Shape float64 `key:"shape,required,positive"`
	Scale Q       `key:"scale,required,positive"`
}

// Lognormal is a [tail.Lognormal] law.
type Lognormal[Q Quantity] struct {
	Median Q       `key:"median,required,positive"`
	Sigma  float64 `key:"sigma,required,positive"`
}

// Exponential is a [tail.Exponential] law.
type Exponential[Q Quantity] struct {
	Mean Q `key:"mean,required,positive"`
}

// Mixture is a [tail.ParetoMixture] law. Its shape must be above 1.
type Mixture[Q Quantity] struct {
	Shape float64 `key:"shape,required,positive"`
	Mean  Q       `key:"mean,required,positive"`
}

// perUnit returns how many of Q make a second or a byte.
func perUnit[Q Quantity]() float64 {
	if _, isTime := any(Q(0)).(time.Duration); isTime {
		return float64(time.Second)
	}
	return 1
}

// Law returns the law in seconds or bytes, or nil if there is none.
func (l *Law[Q]) Law() tail.Law {
	value := func(q Q) float64 { return float64(q) / perUnit[Q]() }
	switch {
	case l.Pareto != nil:
		return tail.Pareto{Shape: l.Pareto.Shape, Min: value(l.Pareto.Min)}
	case l.Weibull != nil:
		return tail.Weibull{Shape: l.Weibull.Shape, Scale: value(l.Weibull.Scale)}
	case l.Lognormal != nil:
		return tail.Lognormal{Median: value(l.Lognormal.Median), Sigma: l.Lognormal.Sigma}
	case l.Exponential != nil:
		return tail.Exponential{Scale: value(l.Exponential.Mean)}
	case l.Mixture != nil:
		return tail.ParetoMixture{Shape: l.Mixture.Shape, Average: value(l.Mixture.Mean)}
	case l.Constant > 0:
		return tail.Constant{Value: value(l.Constant)}
	case len(l.Empirical) == 0:
		return nil
	}
	values := make([]float64, len(l.Empirical))
	for i, q := range l.Empirical {
		values[i] = value(q)
	}
	return tail.NewEmpirical(values)
}

// LawOf is the inverse of [Law.Law], to five digits. It returns nil for a law that scenarios do not have.
func LawOf[Q Quantity](law tail.Law) *Law[Q] {
	switch law := law.(type) {
	case tail.Pareto:
		return &Law[Q]{Pareto: &Pareto[Q]{Shape: fiveDigits(law.Shape), Min: quantityOf[Q](law.Min)}}
	case tail.Weibull:
		return &Law[Q]{Weibull: &Weibull[Q]{Shape: fiveDigits(law.Shape), Scale: quantityOf[Q](law.Scale)}}
	case tail.Lognormal:
		return &Law[Q]{Lognormal: &Lognormal[Q]{Median: quantityOf[Q](law.Median), Sigma: fiveDigits(law.Sigma)}}
	case tail.Exponential:
		return &Law[Q]{Exponential: &Exponential[Q]{Mean: quantityOf[Q](law.Scale)}}
	case tail.ParetoMixture:
		return &Law[Q]{Mixture: &Mixture[Q]{Shape: fiveDigits(law.Shape), Mean: quantityOf[Q](law.Average)}}
	case tail.Constant:
		return &Law[Q]{Constant: quantityOf[Q](law.Value)}
	case *tail.Empirical:
		const tiny = 1e-12 // It stands in for 0, which has no logarithm.
		var l Law[Q]
		for _, x := range law.Values() {
			l.Empirical = append(l.Empirical, quantityOf[Q](max(x, tiny)))
		}
		return &l
	}
	return nil
}

// fiveDigits rounds a positive number to five significant digits.
func fiveDigits(x float64) float64 {
	scale := math.Pow10(4 - int(math.Floor(math.Log10(x))))
	return math.Round(x*scale) / scale
}

// quantityOf converts seconds or bytes. It returns at least a nanosecond or a byte, since a scenario refuses 0.
func quantityOf[Q Quantity](x float64) Q {
	rounded := math.Round(fiveDigits(x * perUnit[Q]()))
	return max(Q(rounded), 1)
}

func (l *Law[Q]) check() (key string, err error) {
	if math.IsInf(l.Law().Mean(), 0) {
		return "", errors.New(
			"this law has no finite mean, so the flow has no mean rate; raise the shape (Pareto's above 1)")
	}
	return "", nil
}
