package fit

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Bursts is a flow divided at its long gaps, as the periods of an on/off source.
type Bursts struct {
	Threshold float64 // the longest gap inside a burst, in seconds
	// Active and Idle are the lengths of the bursts and of the silences between them, in seconds. A burst includes
	// the time that the source needs to produce its first packet at the peak rate.
	Active, Idle []float64
	Peak         float64 // the rate within bursts, in bytes a second
	Packet       float64 // the mean packet size, in bytes
}

// FindBursts divides a flow at every gap that is longer than the threshold. It takes the packets' sizes in bytes
// and the gaps between them in seconds, so there is one gap less than there are sizes.
// A threshold of 0 stands for three times the median of the gaps that are not 0.
func FindBursts(sizes, gaps []float64, threshold float64) (Bursts, error) {
	if len(gaps) != len(sizes)-1 || len(gaps) < minValues || floats.Max(gaps) <= 0 || floats.Max(sizes) <= 0 {
		return Bursts{}, unfit("the flow has too few packets at different times")
	}
	if threshold == 0 {
		threshold = defaultThreshold(gaps)
	}
	spacing, err := spacingInBursts(gaps, threshold)
	if err != nil {
		return Bursts{}, err
	}
	packet := stat.Mean(sizes, nil)
	b := Bursts{Threshold: threshold, Peak: packet / spacing, Packet: packet}

	// Each burst takes the time for its first packet out of the silence before it.
	length := spacing
	for _, gap := range gaps {
		if gap <= threshold {
			length += gap
			continue
		}
		b.Active = append(b.Active, length)
		b.Idle = append(b.Idle, gap-spacing)
		length = spacing
	}
	b.Active = append(b.Active, length)
	return b, nil
}

func defaultThreshold(gaps []float64) float64 {
	positive := slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return gap == 0 })
	slices.Sort(positive)
	median := positive[(len(positive)-1)/2]
	return 3 * median
}

// spacingInBursts returns the mean of the gaps inside bursts, or an error if the threshold leaves nothing to fit.
func spacingInBursts(gaps []float64, threshold float64) (float64, error) {
	var inside int
	var seconds float64
	for _, gap := range gaps {
		if gap <= threshold {
			inside++
			seconds += gap
		}
	}
	if silences := len(gaps) - inside; silences < minValues {
		return 0, unfit("%d gaps are longer than %.3g s, and %d silences are needed", silences, threshold, minValues)
	}
	if seconds == 0 {
		return 0, unfit("no two packets are less than %.3g s apart, apart from simultaneous ones", threshold)
	}
	return seconds / float64(inside), nil
}
