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
	// Loss makes Limit the fraction of the input that may be lost. Otherwise it is the fraction of the time that the
	// buffer may overflow.
	Loss bool
}

func (t Target) missed(overflow, loss float64) bool {
	if t.Loss {
		return loss > t.Limit
	}
	return overflow > t.Limit
}

const (
	// maxPoints is about how many points of a boundary are found. Beyond that, all classes but the last go in steps.
	maxPoints = 4000
	// noRoom, as the most sources of a class, means that not even 0 of them meet the target.
	noRoom = -1
)

// Region returns the boundary of the capacity region, which is the numbers of sources that meet the target. Each
// point has a count for every class. The last count is the most sources of the last class that fit beside the others.
//
// The asymptote does not always rise with the number of sources. It dips wherever a set's rate is barely above the
// link's, which the true overflow never does. So a point counts only if the points below it meet the target too, as
// far down as from one such dip to the next. It must also meet the target by [Crowd], which decides where the sources
// are many and the buffer is small.
func (m Multiplexer) Region(target Target) (boundary [][]int, err error) {
	for _, s := range m.Sources {
		if _, power := theory.PowerShape(s.Active); !power {
			return nil, theory.Unmet("the active periods follow no power law")
		}
	}
	if len(m.Sources) == 0 || m.Light >= m.Rate {
		return nil, theory.Unmet(
			"there are no on/off sources with power-law active periods, or no rate is left for them")
	}
	r := regionSearch{Multiplexer: m, target: target, counts: make([]int, len(m.Sources))}
	for k := range len(m.Sources) - 1 {
		pointsPerClass := math.Pow(maxPoints, 1/float64(len(m.Sources)-1))
		r.steps = append(r.steps, max(int(float64(r.mostStable(k))/pointsPerClass), 1))
	}
	_, err = r.walk(0, math.MaxInt)
	return r.boundary, err
}

// regionSearch finds the boundary of a capacity region, point by point.
type regionSearch struct {
	Multiplexer
	target   Target
	steps    []int // between the counts that are tried, for each class but the last
	counts   []int // the point that is being tried
	boundary [][]int
}

// mostStable returns the most sources of class k that keep the load below 1, beside those of the classes before it.
func (r *regionSearch) mostStable(k int) int {
	left := r.Rate - r.Light
	for j, n := range r.counts[:k] {
		left -= float64(n) * r.Sources[j].Mean()
	}
	most := math.Ceil((left-1e-10*r.Rate)/r.Sources[k].Mean()) - 1
	return int(max(min(most, 1e9), noRoom))
}

// walk adds the boundary's points for all counts of the classes from k on, with at most limit sources of the last
// class. It returns how many of those fit at the first point, where the other classes from k on have none.
//
// More sources of one class never make room for another, so each answer is the limit for the next count.
func (r *regionSearch) walk(k, limit int) (first int, err error) {
	if k == len(r.counts)-1 {
		return r.addPoint(min(limit, r.mostStable(k)))
	}
	first = noRoom
	for n := 0; n <= r.mostStable(k) && limit != noRoom; n += r.steps[k] {
		r.counts[k] = n
		limit, err = r.walk(k+1, limit)
		if err != nil {
			return noRoom, err
		}
		if n == 0 {
			first = limit
		}
	}
	r.counts[k] = 0
	return first, nil
}

// addPoint finds the most sources of the last class, up to limit, that fit beside the current counts of the others.
// It adds that point to the boundary, if there is one.
func (r *regionSearch) addPoint(limit int) (most int, err error) {
	most = limit
	crowded := func(n int) bool { return r.target.missed(r.CrowdAt(r.withLast(n))) }
	if most != noRoom && crowded(most) {
		most = sort.Search(most, crowded) - 1
	}
	// Each miss lowers the answer, and with it the end of the stretch that has to be free of misses.
	stretch := r.dipSpacing()
	for n := most; n >= max(most-stretch, 0); n-- {
		a, loss, err := r.At(r.withLast(n))
		if err != nil {
			return noRoom, err
		}
		if r.target.missed(a.Overflow(), loss) {
			most = n - 1
		}
	}
	if most != noRoom {
		r.boundary = append(r.boundary, slices.Clone(r.withLast(most)))
	}
	return most, nil
}

// withLast sets the count of the last class, and returns all counts.
func (r *regionSearch) withLast(n int) []int {
	r.counts[len(r.counts)-1] = n
	return r.counts
}

// dipSpacing returns the most sources of the last class that lie between two dips of the asymptote, up to 1000.
// The next dip comes once their mean rates add up to the jump of one stuck source.
func (r *regionSearch) dipSpacing() int {
	var largestJump float64
	for _, s := range r.Sources {
		largestJump = max(largestJump, jump(s))
	}
	last := r.Sources[len(r.Sources)-1]
	return int(min(math.Ceil(largestJump/last.Mean()), 1000))
}
