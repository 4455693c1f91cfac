package clock

import (
	"cmp"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// rotationPause is a pause in seconds that counts as short, however short the capture before it is.
const rotationPause = 60

// Rotated reports whether each of several captures begins soon after another ends, as the parts of a rotated one do.
func Rotated(captures []*traces.Census) bool {
	if len(captures) < 2 {
		return false
	}
	earlier := func(a, b *traces.Census) int { return cmp.Compare(a.First, b.First) }
	captures = slices.SortedFunc(slices.Values(captures), earlier)
	for i, after := range captures[1:] {
		before := captures[i]
		pause := after.First.SecondsSince(before.Last)
		if pause < 0 || pause > max(before.Seconds(), rotationPause) {
			return false
		}
	}
	return true
}

// RotationWarning is what to tell the user of such captures.
const RotationWarning = "the captures follow one another, but are played together; " +
	"if they are parts of one, add --same-clock (in a scenario: then)"
