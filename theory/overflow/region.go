package overflow

import (
	"github.com/fairtail/fairtail/internal/boundary"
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

// Region returns the boundary of the capacity region, which is the numbers of sources that meet the target. Each
// point has a count for every class. The last count is the most sources of the last class that fit beside the others.
//
// The asymptote does not always rise with the number of sources. It dips wherever a set's rate is barely above the
// link's, which the true overflow never does. So a point counts only if the points below it meet the target too, as
// far down as from one such dip to the next. It must also meet the target by [Crowd], which decides where the sources
// are many and the buffer is small.
//
// This is the paper's region. In a buffer of ordinary size its points can overflow a hundred times as often as the
// target allows, so replay.Capacity admits by a more cautious figure unless it is asked for this one.
func (m Multiplexer) Region(target Target) ([][]int, error) {
	for _, s := range m.Sources {
		if _, power := theory.PowerShape(s.Active); !power {
			return nil, theory.Unmet("the active periods follow no power law")
		}
	}
	if len(m.Sources) == 0 || m.Light >= m.Rate {
		return nil, theory.Unmet(
			"there are no on/off sources with power-law active periods, or no rate is left for them")
	}
	region := boundary.Region{
		Rate:    m.Rate,
		Light:   m.Light,
		Sources: m.Sources,
		Misses:  func(counts []int) bool { return target.missed(m.CrowdAt(counts)) },
		MissesAsymptote: func(counts []int) (bool, error) {
			a, loss, err := m.At(counts)
			return target.missed(a.Overflow(), loss), err
		},
	}
	return region.Trace()
}
