package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// axis is one side of a chart.
type axis struct {
	label  string
	format func(float64) string
	log    bool
	power  float64  // if not 0, a value is placed at this power of itself
	names  []string // if set, the values 0, 1, … stand for these
	// from and to are the range. Where they are equal, the data decide.
	from, to float64
	whole    bool // ticks are whole numbers
}

func bytesAxis(label string) axis   { return axis{label: label, format: units.Bytes} }
func secondsAxis(label string) axis { return axis{label: label, format: units.Seconds} }
func numberAxis(label string) axis  { return axis{label: label, format: number} }
func chanceAxis(label string) axis  { return numberAxis(label).logarithmic() }

// rateAxis is for values in bits a second, which have round ticks.
func rateAxis(label string) axis {
	return axis{label: label, format: func(bits float64) string { return units.Rate(traces.Rate(bits / 8)) }}
}

func (a axis) logarithmic() axis {
	a.log = true
	return a
}

func number(value float64) string {
	text := units.Number(value)
	if size := math.Abs(value); size > 0 && size < 0.001 {
		text = strconv.FormatFloat(value, 'e', 2, 64)
	}
	digits, exponent, scientific := strings.Cut(text, "e")
	if !scientific {
		return text
	}
	if strings.Contains(digits, ".") {
		digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	power, _ := strconv.Atoi(exponent)
	return fmt.Sprintf("%se%d", digits, power)
}

func (a axis) shows(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (value > 0 || !a.log)
}

// place returns where a value lies, up to scale and shift.
func (a axis) place(value float64) float64 {
	switch {
	case a.log:
		return math.Log10(value)
	case a.power != 0:
		return math.Pow(max(value, 0), a.power)
	}
	return value
}

// around returns the axis with a range for some values.
func (a axis) around(values []float64) axis {
	switch {
	case a.from != a.to:
	case a.names != nil:
		a.from, a.to = -0.5, float64(len(a.names))-0.5
	case a.log || a.power != 0:
		if a.from, a.to = slices.Min(values)/1.15, slices.Max(values)*1.15; a.to < 3*a.from {
			a.from, a.to = a.from/1.7, a.to*1.7
		}
	default:
		if a.from, a.to = min(slices.Min(values), 0), max(slices.Max(values), 0)*1.04; a.to == a.from {
			a.to++
		}
	}
	return a
}

// Ticks implements [plot.Ticker], in the units of place.
func (a axis) Ticks(_, _ float64) (ticks []plot.Tick) {
	for i, name := range a.names {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: shorten(name, 40)})
	}
	if a.names != nil {
		return ticks
	}
	for _, value := range a.tickValues() {
		if value >= a.from && value <= a.to {
			ticks = append(ticks, plot.Tick{Value: a.place(value), Label: a.tickLabel(value)})
		}
	}
	return ticks
}

const mostTicks = 7

func (a axis) tickValues() (values []float64) {
	if a.power != 0 && a.power < 0.7 {
		return a.spacedTicks()
	}
	if a.log {
		low, high := int(math.Floor(math.Log10(a.from))), int(math.Ceil(math.Log10(a.to)))
		every, factors := (high-low-2)/mostTicks+1, []float64{1}
		if decades := math.Log10(a.to / a.from); decades < 1.6 {
			factors = []float64{1, 2, 5}
		} else if decades < 2.6 {
			factors = []float64{1, 3}
		}
		for exponent := low; exponent <= high; exponent++ {
			for _, factor := range factors {
				if exponent%every == 0 {
					values = append(values, factor*math.Pow10(exponent))
				}
			}
		}
		return values
	}
	step := a.step((a.to - a.from) / (mostTicks - 1))
	for k := math.Ceil(a.from / step); k*step <= a.to && len(values) <= mostTicks; k++ {
		values = append(values, k*step+0) // not −0
	}
	return values
}

// longUnit returns the unit that the far end is written in, if that is a time above seconds.
func (a axis) longUnit() (suffix string, seconds float64) {
	for suffix, seconds := range map[string]float64{" h": 3600, " d": 86400, " y": 365.25 * 86400} {
		if strings.HasSuffix(a.format(a.to), suffix) && !a.log {
			return suffix, seconds
		}
	}
	return "", 1
}

func (a axis) tickLabel(value float64) string {
	if suffix, seconds := a.longUnit(); suffix != "" {
		return units.Number(value/seconds) + suffix
	}
	return a.format(value)
}

// step returns a round step of at least the given size.
func (a axis) step(least float64) float64 {
	_, unit := a.longUnit()
	if a.whole {
		least = max(least, 1)
	}
	decade := math.Pow10(int(math.Floor(math.Log10(least/unit)))) * unit
	for _, factor := range []float64{1, 2, 5} {
		if factor*decade >= least {
			return factor * decade
		}
	}
	return 10 * decade
}

// spacedTicks picks round values from the top down that keep apart on a bent axis.
func (a axis) spacedTicks() (values []float64) {
	last, room := math.Inf(1), (a.place(a.to)-a.place(a.from))/mostTicks
	for exponent := int(math.Ceil(math.Log10(a.to))); exponent > -10; exponent-- {
		for _, factor := range []float64{5, 2, 1} {
			if value := factor * math.Pow10(exponent); value <= a.to && value >= a.from && last-a.place(value) > room {
				values, last = append(values, value), a.place(value)
			}
		}
	}
	return values
}

func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most/2]) + "…" + string(runes[len(runes)-most/2+1:])
	}
	return text
}
