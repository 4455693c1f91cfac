package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/result"
)

// forecasts gives the backlog of each of some flows at each probability, and how each forecast's check went.
func (p *page) forecasts(flows []*replay.Flow) {
	flows = slices.DeleteFunc(slices.Clone(flows), func(f *replay.Flow) bool {
		return f.Fits == nil || len(f.Fits.Backlogs) == 0 || len(f.Fits.Backlogs[0].Forecasts) == 0
	})
	if len(flows) == 0 {
		return
	}
	p.blankLine()
	p.line("Forecast: the backlog that such traffic exceeds for a part of the time")
	for _, f := range flows {
		for _, b := range f.Fits.Backlogs {
			served := fmt.Sprintf("at %s (load %s)", units.Rate(b.Rate), units.Number(b.Load))
			p.wrap(flowName(f)+", ", flowIndent, served)
			p.forecastRows(b.Forecasts)
			if b.Check != nil {
				p.detail("check", describeCheck(b.Check))
			}
		}
	}
	p.blankLine()
}

// forecastRows has a row for each forecast, and one for all that are missing. Those are the rarest,
// and the reason for the first of them holds for the rest.
func (p *page) forecastRows(forecasts []result.Forecast) {
	var missing []string
	var reason string
	for _, f := range forecasts {
		if !f.Given() {
			missing = append(missing, Probability(f.Probability))
			reason = cmp.Or(reason, f.Reason)
			continue
		}
		p.detail(Probability(f.Probability), withInterval(f.Bytes, units.Bytes)+", "+ForecastMethod(f.Method))
	}
	switch {
	case len(missing) == 0:
	case len(missing) == len(forecasts):
		p.detail("none", reason)
	case len(missing) == 1:
		p.detail(missing[0], "none: "+reason)
	default:
		p.detail(missing[0]+" or less", "none: "+reason)
	}
}

// Probability writes a part of the time: as a percentage where that is easy to read, and else as a power of ten.
func Probability(p float64) string {
	const leastPercentage = 1e-3
	if p >= leastPercentage {
		return units.Percent(p)
	}
	return strings.Replace(strconv.FormatFloat(p, 'e', -1, 64), "e-0", "e-", 1)
}

// ForecastMethod says how a forecast was made.
func ForecastMethod(method string) string {
	words, known := map[string]string{
		"measured":   "as the trace itself shows",
		"wb_scaling": "by the scaling of the arrivals",
		"wb":         "by the fitted tail, carried on",
		"multiscale": "by a multi-scale model",
	}[method]
	if !known {
		return "by " + method
	}
	return words
}

func describeCheck(c *result.ForecastCheck) string {
	verdict := fmt.Sprintf("passed: the halves forecast each other within %.1f times.", c.Factor)
	if !c.Passed {
		verdict = fmt.Sprintf("failed: the halves forecast each other only within %s times, "+
			"so plan with the top of the interval, or get a longer trace.", units.Number(c.Factor))
	}
	return fmt.Sprintf("%s At %s, the first had %s for a forecast of %s, and the second %s for %s.",
		verdict, Probability(c.Probability),
		units.Bytes(c.Measured[0]), units.Bytes(c.Forecast[0]), units.Bytes(c.Measured[1]), units.Bytes(c.Forecast[1]))
}
