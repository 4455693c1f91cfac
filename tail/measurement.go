package tail

import "sort"

// Measurement is what one flow went through in one system.
type Measurement struct {
	Packets, Bytes int64 // that arrived, including the lost ones; fluid is rounded to whole bytes
	Delivered      int64 // packets that left, and so have a delay
	LostPackets    int64
	LostBytes      float64
	Backlog, Delay Distribution
}

// Distribution describes a backlog in bytes or a delay in seconds.
type Distribution struct {
	Mean, Max float64
	Tail      Curve // nil unless the flow was tracked
}

// Quantile estimates the value that is exceeded a fraction 1−p of the time, or by that fraction of packets. It
// interpolates between the two levels that enclose the true value, which are 9% apart. It reports false if there is no
// tail.
func (d Distribution) Quantile(p float64) (float64, bool) {
	if len(d.Tail) == 0 {
		return 0, false
	}
	i := sort.Search(len(d.Tail)-1, func(i int) bool { return d.Tail[i].CCDF <= 1-p })
	if i == 0 {
		return d.Tail[0].Level, true
	}
	below, above := d.Tail[i-1], d.Tail[i]
	part := (below.CCDF - (1 - p)) / (below.CCDF - above.CCDF)
	interpolated := below.Level + part*(min(above.Level, d.Max)-below.Level)
	// A fraction p of the values is at most the quantile q, and the rest is at most Max, so Mean ≤ p·q + (1−p)·Max.
	// That gives a floor for q, which is exact where all values are the same.
	floor := min((d.Mean-(1-p)*d.Max)/p, d.Max)
	return max(interpolated, floor), true
}
