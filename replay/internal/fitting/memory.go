package fitting

import (
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/result"
)

const (
	// packetsPerBin keeps the noise of single packets from hiding the memory of their rate.
	packetsPerBin = 10
	maxBins       = 1 << 20
	// evenGaps is by what factor the gaps between frames may differ, if they are to count as a steady frame rate.
	evenGaps = 1.01
)

// longMemory estimates the Hurst parameter of a flow's rate, from all its sizes and the gaps between them.
func longMemory(sizes, gaps []float64, frames bool) *result.Memory {
	var span float64
	for _, gap := range gaps {
		span += gap
	}
	if span == 0 {
		return &result.Memory{Fitted: unfit[fit.HurstFit]("the flow spans no time")}
	}
	var memory result.Memory
	var series []float64
	if frames && slices.Max(gaps) < evenGaps*slices.Min(gaps) {
		// The frames are a series already, but their group of pictures would pass for short memory.
		var period int
		series, period = fit.RemovePeriod(sizes)
		memory.Step = span / float64(len(gaps)) * float64(period)
		if period > 1 {
			memory.Period = period
		}
	} else {
		series, memory.Step = binned(sizes, gaps, span)
	}
	memory.Values = len(series)
	memory.Fitted = fitted(fit.Hurst(series))
	return &memory
}

// binned returns the bytes in equal intervals of time, and the seconds of one.
func binned(sizes, gaps []float64, span float64) (series []float64, step float64) {
	bins := max(min(len(sizes)/packetsPerBin, maxBins), 1)
	step = span / float64(bins)
	series = make([]float64, bins)
	series[0] = sizes[0]
	var now float64
	for i, gap := range gaps {
		now += gap
		series[min(int(now/step), bins-1)] += sizes[i+1]
	}
	return series, step
}
