package sizing

import (
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/scenario"
)

// passesPerSearch is how often a search usually plays its input. A trial that misses ends early, and counts for less.
const passesPerSearch = 10

// effort reports all trials as one stage. How many there will be is not known, so it goes by their usual number.
type effort struct {
	report           progress.Reporter // or nil
	passes, expected float64           // over the whole input
}

func newEffort(report progress.Reporter, searches int) *effort {
	return &effort{report: report, expected: float64(searches * passesPerSearch)}
}

// expectedSearches counts that for the scheduler, and those for FIFO, the guarantees and the two halves together.
func (s *sizer) expectedSearches() int {
	searches := 2
	if s.find != scenario.FindWeight {
		searches++
	}
	if s.whyNoGuarantee() == "" {
		searches++
	}
	return searches
}

// follow returns the function to which the next trial reports. That trial plays a part of the whole input.
func (e *effort) follow(part float64) progress.Reporter {
	if e.report == nil {
		return nil
	}
	before := e.passes
	return func(_ string, done float64) {
		e.passes = before + part*done
		// However long the searches take, a little is always left.
		const leastLeft = 2
		e.report(progress.Searching, e.passes/max(e.expected, e.passes+leastLeft))
	}
}
