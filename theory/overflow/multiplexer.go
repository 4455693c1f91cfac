package overflow

import (
	"math"

	"github.com/fairtail/fairtail/theory"
)

// Multiplexer is a link with a buffer, and the kinds of source that may share it.
type Multiplexer struct {
	Rate, Buffer float64
	Light        float64 // the mean rate of lighter traffic that is always there
	Sources      []theory.Source
}

// classes returns the given numbers of sources, and the mean rate of all input. That is never 0, so it can divide.
func (m Multiplexer) classes(counts []int) (classes []Class, input float64) {
	classes = make([]Class, len(counts))
	input = m.Light
	for k, n := range counts {
		classes[k] = Class{Source: m.Sources[k], Count: n}
		input += float64(n) * m.Sources[k].Mean()
	}
	return classes, max(input, math.SmallestNonzeroFloat64)
}

// At returns the asymptote for the given numbers of sources, and the fraction of the input that is lost.
// Where [Estimate] gives a bracket, they are those of its high end.
func (m Multiplexer) At(counts []int) (a Asymptote, loss float64, err error) {
	classes, input := m.classes(counts)
	_, a, err = Estimate(classes, m.Rate-m.Light, m.Buffer)
	if err != nil {
		return a, 0, err
	}
	return a, a.Loss() / input, nil
}

// CrowdAt is [Crowd] for the given numbers of sources, with the loss as a fraction of the input.
func (m Multiplexer) CrowdAt(counts []int) (overflow, loss float64) {
	classes, input := m.classes(counts)
	overflow, loss = Crowd(classes, m.Rate-m.Light, m.Buffer)
	return overflow, loss / input
}
