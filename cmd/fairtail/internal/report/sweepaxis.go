package report

import (
	"maps"
	"slices"
	"strconv"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
)

// quantityKinds are the ways in which the values of a sweep's key may be read as numbers, in the order of trying.
var quantityKinds = []struct {
	axis  func(label string) axis
	parse func(text string) (float64, error)
}{
	{numberAxis, func(text string) (float64, error) { return strconv.ParseFloat(text, 64) }},
	{bytesAxis, func(text string) (float64, error) {
		size, err := units.ParseSize(text)
		return float64(size), err
	}},
	{rateAxis, func(text string) (float64, error) {
		bytesPerSecond, err := units.ParseRate(text)
		return bitsPerByte * float64(bytesPerSecond), err
	}},
	{secondsAxis, func(text string) (float64, error) {
		duration, err := units.ParseDuration(text)
		return duration.Seconds(), err
	}},
}

// keyAxis returns the axis of Keys[key], and each point's place on it.
// If the key's values are not all quantities of one kind, the axis lists them as names.
func keyAxis(g *stored.Grid, key int) (axis, map[int64]float64) {
	for _, kind := range quantityKinds {
		a := kind.axis(g.Keys[key])
		places := make(map[int64]float64)
		for _, at := range g.Points {
			if value, err := kind.parse(g.Values[at][key]); err == nil && a.shows(value) {
				places[at] = value
			}
		}
		if len(places) == len(g.Points) {
			return a.spanning(slices.Collect(maps.Values(places))), places
		}
	}
	a := axis{label: g.Keys[key]}
	places := make(map[int64]float64)
	for _, at := range g.Points {
		a.names = appendNew(a.names, g.Values[at][key])
		places[at] = float64(slices.Index(a.names, g.Values[at][key]))
	}
	return a, places
}

// spanning makes the axis logarithmic if the values lie far apart, and otherwise gives it their range and a margin.
func (a axis) spanning(values []float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	a.log = low > 0 && high >= 20*low
	if !a.log && high > low {
		room := (high - low) / 20
		a.from, a.to = low-room, high+room
	}
	return a
}
