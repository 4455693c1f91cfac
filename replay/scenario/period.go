package scenario

import (
	"time"

	"github.com/fairtail/fairtail/tail"
)

// Period is the law of a length of time. It has exactly one of its fields.
type Period struct {
	Pareto      *Pareto      `key:"pareto,choice"`
	Weibull     *Weibull     `key:"weibull,choice"`
	Exponential *Exponential `key:"exponential,choice"`
}

// Pareto is a [tail.Pareto] law of periods. Its shape must be above 1.
type Pareto struct {
	Shape float64       `key:"shape,required,positive"`
	Min   time.Duration `key:"min,required,positive"`
}

// Weibull is a [tail.Weibull] law of periods.
type Weibull struct {
	Shape float64       `key:"shape,required,positive"`
	Scale time.Duration `key:"scale,required,positive"`
}

// Exponential is a [tail.Exponential] law of periods.
type Exponential struct {
	Mean time.Duration `key:"mean,required,positive"`
}

// Law returns the law in seconds, or nil if the period has none.
func (p *Period) Law() tail.Law {
	switch {
	case p.Pareto != nil:
		return tail.Pareto{Shape: p.Pareto.Shape, Min: p.Pareto.Min.Seconds()}
	case p.Weibull != nil:
		return tail.Weibull{Shape: p.Weibull.Shape, Scale: p.Weibull.Scale.Seconds()}
	case p.Exponential != nil:
		return tail.Exponential{Scale: p.Exponential.Mean.Seconds()}
	}
	return nil
}
