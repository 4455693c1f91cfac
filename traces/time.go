package traces

import "math"

// Time is a timestamp in nanoseconds: since 1970 for a capture, else since whatever the trace calls 0.
type Time int64

// NoTime is the time of a packet that has none. Such a packet can be counted by a [Census], but not replayed.
const NoTime Time = math.MinInt64

// Never is later than any packet.
const Never Time = math.MaxInt64

const nanosecondsPerSecond = 1e9

// SecondsSince returns t − earlier. The difference is taken before it is
// rounded, so it is as exact this year as in 1970.
func (t Time) SecondsSince(earlier Time) float64 { return float64(t-earlier) / nanosecondsPerSecond }

// plusCapped returns t + span, or Never where that would overflow.
func (t Time) plusCapped(span Time) Time { return t + min(span, Never-max(t, 0)) }

// Instant is a moment that need not fall on a whole nanosecond, such as a departure.
type Instant struct {
	Base  Time
	After float64 // seconds after Base
}

// SecondsSince returns i − earlier.
func (i Instant) SecondsSince(earlier Instant) float64 {
	return i.Base.SecondsSince(earlier.Base) + (i.After - earlier.After)
}
