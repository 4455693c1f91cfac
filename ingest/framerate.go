package ingest

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// headTimes returns the times of the first frames in seconds, sorted: files list frames in coding order.
func (l *layout) headTimes() (times []float64) {
	for _, row := range l.rows {
		if number, ok := row.number(l.time); ok {
			times = append(times, l.seconds(number.Float()))
		}
	}
	slices.Sort(times)
	return times
}

func (l *layout) seconds(time float64) float64 { return time / math.Pow10(seconds-l.timePower) }

// usualGap returns the median gap between sorted times.
func usualGap(times []float64) float64 {
	gaps := make([]float64, len(times)-1)
	for i := range gaps {
		gaps[i] = times[i+1] - times[i]
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

// evenlySpaced reports whether most gaps are near the usual one, or there are too few to tell.
func evenlySpaced(times []float64) bool {
	if len(times) < 4 {
		return true
	}
	usual, near := usualGap(times), 0
	for i := range len(times) - 1 {
		if math.Abs(times[i+1]-times[i]-usual) < usual/4 {
			near++
		}
	}
	return 3*near >= 2*(len(times)-1)
}

var standardFrameRates = []float64{10, 12, 15, 20, 24000.0 / 1001, 24, 25, 30000.0 / 1001, 30, 48, 50, 60000.0 / 1001, 60, 100, 120}

// frameRate returns the frames per second that sorted times show, or 0.
func frameRate(times []float64) float64 {
	if len(times) < 2 || usualGap(times) == 0 {
		return 0
	}
	// Where the list was cut, frames that are shown earlier but coded later are missing.
	const reordering = 16
	usual := usualGap(times)
	for i := max(len(times)-reordering, 1); i < len(times); i++ {
		if times[i]-times[i-1] > 1.5*usual && i > 1 {
			times = times[:i]
		}
	}
	rate := float64(len(times)-1) / (times[len(times)-1] - times[0])
	if len(times) < reordering && !evenlySpaced(times) {
		rate = 1 / usual
	}
	return standardRate(rate, 0.005) // the times are rounded
}

// senderRate is frameRate for a sender's times, which bunch up. It can only tell a standard rate from its neighbours, not 29.97 from 30.
func senderRate(times []float64) float64 {
	if len(times) < 2 || times[0] == times[len(times)-1] {
		return 0
	}
	rate := standardRate(float64(len(times)-1)/(times[len(times)-1]-times[0]), 0.015)
	if math.Abs(math.Round(rate)-rate) < 0.002*rate {
		return math.Round(rate)
	}
	return rate
}

func standardRate(rate, tolerance float64) float64 {
	nearest := slices.MinFunc(standardFrameRates, func(a, b float64) int { return cmp.Compare(math.Abs(a-rate), math.Abs(b-rate)) })
	if math.Abs(nearest-rate) < tolerance*rate {
		return nearest
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(rate, 'g', 6, 64), 64)
	return rounded
}
