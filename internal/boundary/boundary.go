// Package boundary traces the edge of a capacity region, which is the numbers of sources that meet a target.
package boundary

import (
	"math"
	"slices"
	"sort"

	"github.com/fairtail/fairtail/theory"
)

const (
	// maxPoints is about how many points of a boundary are found. Beyond that, all classes but the last go in steps.
	maxPoints = 4000
	// noRoom, as the most sources of a class, means that not even 0 of them meet the target.
	noRoom = -1
)

// Region is the numbers of sources that keep the load below 1 and pass two tests. Each test gets a count for every
// class, and must not keep that slice.
type Region struct {
	Rate    float64
	Light   float64 // the mean rate of other traffic that is always there
	Sources []theory.Source
	// Misses is the test by a figure that rises with the number of sources.
	Misses func(counts []int) bool
	// MissesAsymptote is the test by the large-buffer asymptote, which dips wherever the rate of some set of active
	// sources is barely above the link's. The true overflow never does. So a point counts only if the points below
	// it pass this test too, as far down as from one dip to the next.
	MissesAsymptote func(counts []int) (bool, error)
}

// Trace returns the region's boundary. Each point has a count for every class. The last count is the most sources of
// the last class that fit beside the others.
func (r Region) Trace() (boundary [][]int, err error) {
	s := search{Region: r, counts: make([]int, len(r.Sources))}
	for k := range len(r.Sources) - 1 {
		pointsPerClass := math.Pow(maxPoints, 1/float64(len(r.Sources)-1))
		s.steps = append(s.steps, max(int(float64(s.mostStable(k))/pointsPerClass), 1))
	}
	_, err = s.walk(0, math.MaxInt)
	return s.boundary, err
}

// Contains reports whether a point whose load is below 1 belongs to the region. One that cannot be tested does not.
func (r Region) Contains(counts []int) bool {
	s := search{Region: r, counts: slices.Clone(counts)}
	last := counts[len(counts)-1]
	most, err := s.addPoint(last)
	return err == nil && most == last
}

// search finds the boundary, point by point.
type search struct {
	Region
	steps    []int // between the counts that are tried, for each class but the last
	counts   []int // the point that is being tried
	boundary [][]int
}

// mostStable returns the most sources of class k that keep the load below 1, beside those of the classes before it.
func (s *search) mostStable(k int) int {
	left := s.Rate - s.Light
	for j, n := range s.counts[:k] {
		left -= float64(n) * s.Sources[j].Mean()
	}
	most := math.Ceil((left-1e-10*s.Rate)/s.Sources[k].Mean()) - 1
	return int(max(min(most, 1e9), noRoom))
}

// walk adds the boundary's points for all counts of the classes from k on, with at most limit sources of the last
// class. It returns how many of those fit at the first point, where the other classes from k on have none.
//
// More sources of one class never make room for another, so each answer is the limit for the next count.
func (s *search) walk(k, limit int) (first int, err error) {
	if k == len(s.counts)-1 {
		return s.addPoint(min(limit, s.mostStable(k)))
	}
	first = noRoom
	for n := 0; n <= s.mostStable(k) && limit != noRoom; n += s.steps[k] {
		s.counts[k] = n
		limit, err = s.walk(k+1, limit)
		if err != nil {
			return noRoom, err
		}
		if n == 0 {
			first = limit
		}
	}
	s.counts[k] = 0
	return first, nil
}

// addPoint finds the most sources of the last class, up to limit, that fit beside the current counts of the others.
// It adds that point to the boundary, if there is one.
func (s *search) addPoint(limit int) (most int, err error) {
	most = limit
	misses := func(n int) bool { return s.Misses(s.withLast(n)) }
	if most != noRoom && misses(most) {
		most = sort.Search(most, misses) - 1
	}
	// Each miss lowers the answer, and with it the end of the stretch that has to be free of misses.
	stretch := s.dipSpacing()
	for n := most; n >= max(most-stretch, 0); n-- {
		missed, err := s.MissesAsymptote(s.withLast(n))
		if err != nil {
			return noRoom, err
		}
		if missed {
			most = n - 1
		}
	}
	if most != noRoom {
		s.boundary = append(s.boundary, slices.Clone(s.withLast(most)))
	}
	return most, nil
}

// withLast sets the count of the last class, and returns all counts.
func (s *search) withLast(n int) []int {
	s.counts[len(s.counts)-1] = n
	return s.counts
}

// dipSpacing returns the most sources of the last class that lie between two dips of the asymptote, up to 1000.
// The next dip comes once their mean rates add up to the jump of one stuck source.
func (s *search) dipSpacing() int {
	var largestJump float64
	for _, source := range s.Sources {
		largestJump = max(largestJump, source.Peak-source.Mean())
	}
	last := s.Sources[len(s.Sources)-1]
	return int(min(math.Ceil(largestJump/last.Mean()), 1000))
}
