package traces

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

// Never is later than any packet.
const Never Time = math.MaxInt64

// RateStep is a link's rate from a time on.
type RateStep struct {
	At   Time // after the schedule's start
	Rate Rate // 0 is an outage
}

// Schedule is a link rate that changes with time.
type Schedule struct {
	start, period Time
	steps         []RateStep
	served        []float64 // bytes before each step, and in a whole period
}

// NewSchedule returns the schedule that begins at start with steps in rising order, the first at 0.
// They repeat with the given period. If that is 0, the last rate holds for good.
func NewSchedule(start Time, steps []RateStep, period Time) (*Schedule, error) {
	if len(steps) == 0 || steps[0].At != 0 {
		return nil, errors.New("the schedule does not say the rate at its start; begin it at time 0")
	}
	s := &Schedule{start: start, period: period, steps: steps, served: make([]float64, len(steps)+1)}
	for i, step := range steps {
		end := max(period, step.At)
		if i+1 < len(steps) {
			end = steps[i+1].At
		}
		switch {
		case !(step.Rate >= 0) || math.IsInf(float64(step.Rate), 0):
			return nil, fmt.Errorf("step %d has the rate %v B/s; give 0 or more", i+1, float64(step.Rate))
		case end <= step.At && (i+1 < len(steps) || period != 0):
			return nil, fmt.Errorf("step %d is not before the next, or before the schedule repeats; put the times in rising order", i+1)
		}
		s.served[i+1] = s.served[i] + float64(step.Rate)*end.SecondsSince(step.At)
	}
	if period == 0 && steps[len(steps)-1].Rate == 0 || period > 0 && s.served[len(steps)] == 0 {
		return nil, errors.New("the link stays at rate 0 for good, so its queue never drains; end with a rate above 0, or let the schedule repeat")
	}
	return s, nil
}

// locate returns in which period and step a time lies, and when that period began.
func (s *Schedule) locate(t Time) (periods int64, step int, begun Time) {
	since := max(t-s.start, 0)
	if s.period > 0 {
		periods, since = int64(since/s.period), since%s.period
	}
	return periods, sort.Search(len(s.steps), func(i int) bool { return s.steps[i].At > since }) - 1, s.start + Time(periods)*s.period
}

// At returns the rate at a time, and when it next changes, which may be [Never].
func (s *Schedule) At(t Time) (rate Rate, until Time) {
	_, step, begun := s.locate(t)
	end := s.period
	if step+1 < len(s.steps) {
		end = s.steps[step+1].At
	}
	if end == 0 || begun > 0 && end > Never-begun {
		return s.steps[step].Rate, Never
	}
	return s.steps[step].Rate, begun + end
}

// Between returns the bytes that the link can send from one instant to another; a negative number if to comes first.
func (s *Schedule) Between(from, to Instant) float64 {
	place := func(i Instant) (periods int64, step int, seconds float64) {
		whole := min(math.Floor(i.After*1e9), float64(Never/2))
		periods, step, begun := s.locate(i.Base + min(Time(whole), Never-max(i.Base, 0)))
		return periods, step, i.SecondsSince(Instant{Base: begun + s.steps[step].At})
	}
	p, i, into := place(from)
	q, j, beyond := place(to)
	if p == q && i == j {
		return float64(s.steps[i].Rate) * to.SecondsSince(from)
	}
	return float64(q-p)*s.served[len(s.steps)] + (s.served[j] - s.served[i]) + (float64(s.steps[j].Rate)*beyond - float64(s.steps[i].Rate)*into)
}

// Precision returns by how many bytes rounding may put [Schedule.Between] off, for instants near one another.
func (s *Schedule) Precision() float64 { return 1e-14 * s.served[len(s.steps)] }
