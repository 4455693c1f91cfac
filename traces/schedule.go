package traces

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

// RateStep is a link's rate from a time on.
type RateStep struct {
	At   Time // after the schedule's start
	Rate Rate // 0 is an outage
}

// Schedule is a link rate that changes with time.
type Schedule struct {
	start, period Time
	steps         []RateStep
	// capacity[i] is the bytes that the link can send in a period before step i. The last entry is for a whole period.
	capacity []float64
}

// NewSchedule returns a schedule that begins at start. The steps must be in rising order of time, the first at 0. They
// repeat with the given period. If the period is 0, the last rate holds for good.
func NewSchedule(start Time, steps []RateStep, period Time) (*Schedule, error) {
	if len(steps) == 0 || steps[0].At != 0 {
		return nil, errors.New("the schedule does not say the rate at its start; begin it at time 0")
	}
	s := &Schedule{start: start, period: period, steps: steps, capacity: make([]float64, len(steps)+1)}
	for i, step := range steps {
		if !(step.Rate >= 0) || math.IsInf(float64(step.Rate), 0) {
			return nil, fmt.Errorf("step %d has the rate %v B/s; give 0 or more", i+1, float64(step.Rate))
		}
		last := i == len(steps)-1
		end := max(period, step.At)
		if !last {
			end = steps[i+1].At
		}
		endless := last && period == 0
		if end <= step.At && !endless {
			return nil, fmt.Errorf(
				"step %d is not before the next, or before the schedule repeats; put the times in rising order", i+1)
		}
		s.capacity[i+1] = s.capacity[i] + float64(step.Rate)*end.SecondsSince(step.At)
	}
	if period == 0 && steps[len(steps)-1].Rate == 0 || period > 0 && s.periodCapacity() == 0 {
		return nil, errors.New("the link stays at rate 0 for good, so its queue never drains; " +
			"end with a rate above 0, or let the schedule repeat")
	}
	return s, nil
}

func (s *Schedule) periodCapacity() float64 { return s.capacity[len(s.steps)] }

// locate returns in which period and step a time lies, and when that period began.
func (s *Schedule) locate(t Time) (period int64, step int, periodStart Time) {
	since := max(t-s.start, 0)
	if s.period > 0 {
		period = int64(since / s.period)
		since %= s.period
	}
	step = sort.Search(len(s.steps), func(i int) bool { return s.steps[i].At > since }) - 1
	return period, step, s.start + Time(period)*s.period
}

// locateInstant returns in which period and step an instant lies, and how many seconds into that step.
func (s *Schedule) locateInstant(i Instant) (period int64, step int, seconds float64) {
	nanoseconds := min(math.Floor(i.After*nanosecondsPerSecond), float64(Never/2))
	period, step, periodStart := s.locate(i.Base.plusCapped(Time(nanoseconds)))
	return period, step, i.SecondsSince(Instant{Base: periodStart + s.steps[step].At})
}

// At returns the rate at a time, and when it next changes, which may be [Never].
func (s *Schedule) At(t Time) (rate Rate, until Time) {
	_, step, periodStart := s.locate(t)
	end := s.period
	if step+1 < len(s.steps) {
		end = s.steps[step+1].At
	}
	overflows := periodStart > 0 && end > Never-periodStart
	if end == 0 || overflows {
		return s.steps[step].Rate, Never
	}
	return s.steps[step].Rate, periodStart + end
}

// Between returns the bytes that the link can send from one instant to another, which is ∫ rate dt. The result is
// negative if to comes first.
func (s *Schedule) Between(from, to Instant) float64 {
	fromPeriod, fromStep, fromSeconds := s.locateInstant(from)
	toPeriod, toStep, toSeconds := s.locateInstant(to)
	if fromPeriod == toPeriod && fromStep == toStep {
		return float64(s.steps[fromStep].Rate) * to.SecondsSince(from)
	}
	// Like is subtracted from like, so that a short time late in a long run keeps its digits.
	periods := float64(toPeriod-fromPeriod) * s.periodCapacity()
	steps := s.capacity[toStep] - s.capacity[fromStep]
	withinSteps := float64(s.steps[toStep].Rate)*toSeconds - float64(s.steps[fromStep].Rate)*fromSeconds
	return periods + steps + withinSteps
}

// Precision returns by how many bytes rounding may put [Schedule.Between] off, for instants near one another.
//
// Deprecated: It is plumbing between fairtail's own packages. The Slack of a pgps.Gap already includes it.
func (s *Schedule) Precision() float64 {
	const relativeError = 1e-14
	return relativeError * s.periodCapacity()
}
