package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/tail"
)

// addLaw draws the Weibull tail P{backlog > x} = C exp(−η x^ν) at the levels of a measured one.
func (c *chart) addLaw(name string, s style, law tail.WB, measured tail.Curve) {
	line := series{name: name, style: s, overlay: true}
	for _, p := range measured {
		if p.Level > 0 {
			y := law.C * math.Exp(-law.Eta*math.Pow(p.Level, law.Nu))
			line.points = append(line.points, point{x: p.Level, y: y})
		}
	}
	c.add(line)
}

// fitChart shows a flow's backlog alone, on the axes that make its fitted law a straight line.
// The Weibull tail has log P = log C − η x^ν, which is straight against x^ν. A power law is straight against log x.
func fitChart(f *stored.Flow) *chart {
	c := backlogAxes("fit", "Fit to "+flowName(f.Name)+" alone")
	nu := f.Nu()
	if nu.Value == nil {
		return c
	}
	if *nu.Value <= fit.MinNu || nu.Has(results.FitPowerLawBetter) {
		c.caption = fmt.Sprintf(
			"A power law, of exponent %s, fits better than a Weibull one. It is straight on these axes.",
			units.Number(f.Value(stored.Backlog, "power_law", "exponent")))
	} else {
		c.x = bytesAxis("backlog, spaced as its power ν = " + units.Number(*nu.Value))
		c.x.power = *nu.Value
		c.caption = "The Weibull fit is straight on these axes. Its envelope covers every point."
	}
	if nu.Has(results.FitWeak) {
		c.caption += " The fit is weak: too few busy periods."
	}
	alone := f.Curve(stored.Alone, stored.Backlog)
	c.addTail("alone at its share", measuredStyle(0), alone)
	c.addLaw("least squares", fitStyle, f.Law("wb", nil), alone)
	c.addLaw("envelope", style{colour: grey, width: 1, dashes: dashed}, f.Law("wb_envelope", nil), alone)
	c.addTheory(slices.DeleteFunc(theoryCurves(f), func(t theoryCurve) bool { return !t.isAlone() }), 1, true)
	c.finishTails()
	return c
}

// loadsChart shows a flow's backlog alone at each load for which it was fitted, if there are several.
func loadsChart(f *stored.Flow) *chart {
	c := backlogAxes("loads", "Backlog of "+flowName(f.Name)+" alone, by load")
	var loads []float64
	for _, row := range f.Fits {
		if row.Model == "wb" && row.Parameter == "nu" && row.Load != nil {
			loads = append(loads, *row.Load)
		}
	}
	if len(loads) < 2 {
		return c
	}
	for n, load := range loads {
		curve := f.Curve(stored.Alone, stored.Backlog) // tails.parquet has only the first load.
		if n > 0 {
			curve = backlogAtLoad(f, load)
		}
		s := measuredStyle(n)
		c.addTail("load "+units.Number(load), s, curve)
		c.addLaw("", style{colour: s.colour, width: 0.7, dashes: dotted}, f.Law("wb", &load), curve)
	}
	c.caption = "The dotted lines are the Weibull fits."
	c.finishTails()
	return c
}

func backlogAtLoad(f *stored.Flow, load float64) tail.Curve {
	var curve tail.Curve
	for _, row := range f.Diagnostics {
		if row.Subject == stored.Backlog && stored.OrNaN(row.Load) == load {
			curve = append(curve, tail.Point{Level: row.X, CCDF: row.Y, Excursions: stored.OrZero(row.Excursions)})
		}
	}
	return curve
}
