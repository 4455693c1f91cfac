package overflow

import (
	"math"
	"slices"
	"sort"

	"github.com/fairtail/fairtail/theory"
)

// Target is what a capacity region must meet.
type Target struct {
	Limit float64
	// Loss makes the limit that of the part of the input that is lost, and not of the time that the buffer overflows.
	Loss bool
}

// Multiplexer is a link with a buffer, and the kinds of source that may share it.
type Multiplexer struct {
	Rate, Buffer float64
	Light        float64 // the mean rate of lighter traffic that is always there
	Sources      []theory.Source
}

func (m Multiplexer) classes(counts []int) (classes []Class, input float64) {
	classes, input = make([]Class, len(counts)), m.Light
	for k, n := range counts {
		classes[k], input = Class{m.Sources[k], n}, input+float64(n)*m.Sources[k].Mean()
	}
	return classes, max(input, math.SmallestNonzeroFloat64)
}

// At returns the overflow and the part of the input lost with the given numbers of sources. Where the formula has to be bracketed, they are the higher ones.
func (m Multiplexer) At(counts []int) (a Asymptote, loss float64, err error) {
	classes, input := m.classes(counts)
	if _, a, err = Estimate(classes, m.Rate-m.Light, m.Buffer); err == nil {
		loss = a.Loss() / input
	}
	return a, loss, err
}

// CrowdAt is [Crowd] for the given numbers of sources, with the loss as a part of the input.
func (m Multiplexer) CrowdAt(counts []int) (overflow, loss float64) {
	classes, input := m.classes(counts)
	overflow, loss = Crowd(classes, m.Rate-m.Light, m.Buffer)
	return overflow, loss / input
}

func (t Target) missed(overflow, loss float64) bool {
	return t.Loss && loss > t.Limit || !t.Loss && overflow > t.Limit
}

// maxPoints is about how many points of a boundary are found. Beyond that, the counts of the first classes go in steps.
const maxPoints = 4000

// Region returns the boundary of the capacity region: for each number of sources of the other classes, the most of the last.
//
// The asymptote is not monotone: it dips wherever a set's rate is barely above the link's, as the true overflow never does.
// So a point counts only if those just below it do too, as far down as from one such dip to the next. It must also meet the
// target by [Crowd], which decides where the sources are many and the buffer is small.
func (m Multiplexer) Region(target Target) (boundary [][]int, err error) {
	for _, s := range m.Sources {
		if _, power := theory.PowerShape(s.Active); !power {
			return nil, theory.Unmet("the active periods follow no power law")
		}
	}
	if len(m.Sources) == 0 || m.Light >= m.Rate {
		return nil, theory.Unmet("there are no on/off sources with power-law active periods, or no rate is left for them")
	}
	w := walker{Multiplexer: m, target: target, counts: make([]int, len(m.Sources))}
	for k := range len(m.Sources) - 1 {
		perClass := math.Pow(maxPoints, 1/float64(len(m.Sources)-1))
		w.steps = append(w.steps, max(int(float64(w.stable(k))/perClass), 1))
	}
	w.walk(0, math.MaxInt)
	return w.boundary, w.err
}

type walker struct {
	Multiplexer
	target        Target
	counts, steps []int
	boundary      [][]int
	err           error
}

// stable returns the most sources of class k that keep the load below 1 beside those of the classes before it, or −1.
func (w *walker) stable(k int) int {
	left := w.Rate - w.Light
	for j, n := range w.counts[:k] {
		left -= float64(n) * w.Sources[j].Mean()
	}
	return int(max(min(math.Ceil((left-1e-10*w.Rate)/w.Sources[k].Mean())-1, 1e9), -1))
}

// walk goes through the counts from class k on, and returns the most of the last class with none of those others, or −1. That is at most limit.
func (w *walker) walk(k, limit int) (first int) {
	if k == len(w.counts)-1 {
		if first = w.most(min(limit, w.stable(k))); first >= 0 {
			w.counts[k] = first
			w.boundary = append(w.boundary, slices.Clone(w.counts))
		}
		return first
	}
	first = -1
	for w.counts[k] = 0; w.counts[k] <= w.stable(k) && limit >= 0; w.counts[k] += w.steps[k] {
		if limit = w.walk(k+1, limit); w.counts[k] == 0 {
			first = limit
		}
	}
	w.counts[k] = 0
	return first
}

func (w *walker) most(from int) int {
	last, jump := len(w.counts)-1, 0.0
	for _, s := range w.Sources {
		jump = max(jump, s.Peak-s.Mean())
	}
	crowded := func(n int) bool {
		w.counts[last] = n
		return w.target.missed(w.CrowdAt(w.counts))
	}
	if from >= 0 && crowded(from) {
		from = sort.Search(from, crowded) - 1
	}
	window := int(min(math.Ceil(jump/w.Sources[last].Mean()), 1000))
	for n := from; n >= max(from-window, 0) && w.err == nil; n-- {
		w.counts[last] = n
		a, loss, err := w.At(w.counts)
		if w.err = err; w.target.missed(a.Overflow(), loss) {
			from = n - 1
		}
	}
	if w.err != nil {
		return -1
	}
	return from
}
