package ingest

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/fairtail/fairtail/traces"
)

const (
	// maxReordering is by how many frames the order of coding may differ from the order of showing.
	maxReordering = 16
	// fewestTimes is how many times it takes to tell whether they are evenly spaced.
	fewestTimes = 4

	// The frame rates of video lie between these. They are less than 1000 times apart, so that
	// times in a wrong unit fall outside, and so do numbers of frames that are read as times.
	slowestVideo, fastestVideo = 1, 500

	// These tolerances are relative to the frame rate.
	sameRateTolerance     = 0.002 // Within it two rates count as the same, as 29.97 and 30 do.
	roundedTimesTolerance = 0.005 // Files round their times, often to a millisecond.
	sendTimesTolerance    = 0.015 // A sender's times bunch up.
)

// standardFrameRates are those in common use. The fractions are NTSC's, such as 29.97.
var standardFrameRates = []float64{
	10, 12, 15, 20, 24000.0 / 1001, 24, 25, 30000.0 / 1001, 30, 48, 50, 60000.0 / 1001, 60, 100, 120,
}

// frameTiming is what the first frames of a file show of its frame rate.
type frameTiming struct {
	rate        float64     // their mean, or 0 if they show none
	typicalRate float64     // by the median gap, which a pause does not change
	timed       bool        // They have times.
	exact       bool        // Each has the time at which it is shown.
	rounding    traces.Time // by how much rounding may have changed the distance between two times
}

// timingOf returns the timing of frames with the given sorted times in seconds.
func timingOf(times []float64, exact bool) frameTiming {
	const millisecond traces.Time = 1e6
	timing := frameTiming{rate: frameRate(times), timed: len(times) > 1, rounding: millisecond}
	if timing.rate == 0 {
		return timing
	}
	timing.exact = exact
	timing.typicalRate = 1 / medianGap(times)
	hasMilliseconds := func(time float64) bool { return math.Abs(100*time-math.Round(100*time)) > 0.01 }
	if slices.Contains(standardFrameRates, timing.rate) && !slices.ContainsFunc(times, hasMilliseconds) {
		timing.rounding = 9 * millisecond
	}
	return timing
}

// gap returns the usual time from one frame to the next.
func (t frameTiming) gap() traces.Time {
	if evenly := math.Abs(t.typicalRate/t.rate-1) < 0.25; evenly {
		return traces.FrameTime(1, t.rate) // The mean is not rounded, as a single gap is.
	}
	return traces.FrameTime(1, t.typicalRate)
}

// agreesWith reports whether the mean rate or the typical one is near a given rate.
func (t frameTiming) agreesWith(rate float64) bool {
	return min(math.Abs(t.rate/rate-1), math.Abs(t.typicalRate/rate-1)) < sendTimesTolerance
}

// isOdd reports whether the times give a rate that video does not have, even with one picture a second.
func (t frameTiming) isOdd() bool {
	return t.typicalRate > 0 && t.rate != slowestVideo && !isVideoRate(t.typicalRate)
}

func isVideoRate(rate float64) bool { return rate > slowestVideo && rate <= fastestVideo }

// listedSeconds returns the times in the head in seconds, and skips the rows that have none.
func (l *layout) listedSeconds() (times []float64) {
	dates := l.dateColumns()
	for _, r := range l.rows {
		if number, ok := r.number(l.time); ok {
			times = append(times, l.timeUnit.toSeconds(number.Float()))
		} else if dates != nil {
			if time, err := dates.parse([]byte(r.cell(dates.day)), []byte(r.cell(dates.time))); err == nil {
				times = append(times, nanoseconds.toSeconds(float64(time)))
			}
		}
	}
	return times
}

// sortedSeconds sorts those times, because files list frames in coding order.
func (l *layout) sortedSeconds() []float64 { return slices.Sorted(slices.Values(l.listedSeconds())) }

// runForward reports whether enough times rise as those of frames do, which is apart from the order of coding.
func runForward(times []float64) bool {
	const fewest = 8
	lag := min(len(times)/fewest, maxReordering+1)
	for i := lag; i < len(times); i++ {
		if times[i] <= times[i-lag] {
			return false
		}
	}
	return len(times) >= fewest
}

// medianGap returns the median of the gaps between two or more sorted times.
func medianGap(times []float64) float64 {
	gaps := make([]float64, len(times)-1)
	for i := range gaps {
		gaps[i] = times[i+1] - times[i]
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

// evenlySpaced reports whether two thirds of the gaps between sorted times
// are within a quarter of the median gap. It is true if there are too few to tell.
func evenlySpaced(times []float64) bool {
	if len(times) < fewestTimes {
		return true
	}
	median := medianGap(times)
	gaps := len(times) - 1
	near := 0
	for i := range gaps {
		if math.Abs(times[i+1]-times[i]-median) < median/4 {
			near++
		}
	}
	return 3*near >= 2*gaps
}

// meanRate returns the frames per second between the first and the last of sorted times.
func meanRate(times []float64) float64 {
	return float64(len(times)-1) / (times[len(times)-1] - times[0])
}

// frameRate returns the frames per second that the sorted times of a video's first frames show, or 0.
func frameRate(times []float64) float64 {
	if len(times) < 2 {
		return 0
	}
	gap := medianGap(times)
	if gap == 0 {
		return 0
	}
	// Near the end of the list there may be holes, where frames that are shown earlier
	// but coded later are missing. The times from the first such hole on are left out.
	for i := max(len(times)-maxReordering, 2); i < len(times); i++ {
		if times[i]-times[i-1] > 1.5*gap {
			times = times[:i]
			break
		}
	}
	rate := meanRate(times)
	if len(times) < maxReordering && !evenlySpaced(times) {
		rate = 1 / gap
	}
	return standardRate(rate, roundedTimesTolerance)
}

// senderRate is frameRate for a sender's times. They are too uneven to tell 29.97 from 30, so the whole number wins.
func senderRate(times []float64) float64 {
	if len(times) < 2 || times[0] == times[len(times)-1] {
		return 0
	}
	rate := standardRate(meanRate(times), sendTimesTolerance)
	if math.Abs(math.Round(rate)-rate) < sameRateTolerance*rate {
		return math.Round(rate)
	}
	return rate
}

// standardRate returns the nearest standard rate if that is within the tolerance, or else the rate to six digits.
func standardRate(rate, tolerance float64) float64 {
	nearest := slices.MinFunc(standardFrameRates, func(a, b float64) int {
		return cmp.Compare(math.Abs(a-rate), math.Abs(b-rate))
	})
	if math.Abs(nearest-rate) < tolerance*rate {
		return nearest
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(rate, 'g', 6, 64), 64)
	return rounded
}
