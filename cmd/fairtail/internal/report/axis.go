package report

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/internal/units"
)

const bitsPerByte = 8

// axis is one side of a chart.
type axis struct {
	label  string
	format func(float64) string
	log    bool
	power  float64  // If this is not 0, a value is placed at this power of itself.
	names  []string // If these are set, the values 0, 1, … stand for them.
	whole  bool     // The ticks are whole numbers.
	// from and to are the range. While they are equal, it is left to the data.
	from, to float64
}

func bytesAxis(label string) axis       { return axis{label: label, format: units.Bytes} }
func secondsAxis(label string) axis     { return axis{label: label, format: units.Seconds} }
func numberAxis(label string) axis      { return axis{label: label, format: number} }
func probabilityAxis(label string) axis { return numberAxis(label).logarithmic() }

// rateAxis takes its values in bits a second, so that its ticks are round in the unit of their labels.
func rateAxis(label string) axis {
	return axis{label: label, format: func(bits float64) string { return rate(bits / bitsPerByte) }}
}

func (a axis) logarithmic() axis {
	a.log = true
	return a
}

// shows reports whether the axis has a place for a value.
func (a axis) shows(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (value > 0 || !a.log)
}

// place returns where a value lies, up to scale and shift. The plotting library sees only such places.
func (a axis) place(value float64) float64 {
	switch {
	case a.log:
		return math.Log10(value)
	case a.power != 0:
		return math.Pow(max(value, 0), a.power)
	}
	return value
}

// cover gives an axis that has no range yet one that holds the values, with a margin. A linear one also holds 0.
func (a *axis) cover(values []float64) {
	if a.from != a.to {
		return
	}
	least, most := slices.Min(values), slices.Max(values)
	switch {
	case a.names != nil:
		a.from, a.to = -0.5, float64(len(a.names))-0.5
	case a.log || a.power != 0:
		a.from, a.to = least/1.15, most*1.15
		if a.to < 3*a.from { // So narrow a range might have no tick.
			a.from, a.to = a.from/1.7, a.to*1.7
		}
	default:
		a.from, a.to = min(least, 0), max(most, 0)*1.04
		if a.to == a.from {
			a.to++
		}
	}
}
