package ingest

import (
	"errors"
	"math"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// frameClock plays a video at the times that its file gives.
//
// A file lists frames in the order of coding, in which they are also sent, but with the times at which they are shown.
// So the n-th frame gets the n-th earliest time. As long as those times only differ from an even pace
// by the file's rounding, the frames keep to the even pace, which is the more exact.
type frameClock struct {
	timing   frameTiming
	variable bool // A frame has left the even pace.

	pending []traces.Time // the sorted times that no frame has been given yet
	reach   traces.Time   // the most by which one has come before an earlier frame's
	repair  traces.Time   // is added to the file's times, to undo its steps back

	started bool
	given   traces.Time // the latest time that has left pending
	shift   traces.Time // from the times in pending to the trace's clock
	start   traces.Time // of the file's first frame, on the trace's clock
	before  *frameClock // of the file before, until this one has started

	added, untimed, stepsBack int64 // frames
	firstStepBack             int64 // its frame, counted from 0
}

// newFrameClock returns the clock of a file that follows the given source and frames, if there were any.
func newFrameClock(timing frameTiming, previous source, played frameSpan) *frameClock {
	c := &frameClock{timing: timing, start: traces.FrameTime(played.frames, timing.rate)}
	if video, ok := previous.(*videoSource); ok && video.clock != nil {
		c.before = video.clock
		c.variable = c.before.variable
	}
	if c.variable {
		c.start = played.last + c.timing.gap()
	}
	return c
}

// add takes the time of the next frame in the file.
func (c *frameClock) add(frame listedFrame) error {
	following := c.given + c.timing.gap()
	if len(c.pending) > 0 {
		following = c.pending[len(c.pending)-1] + c.timing.gap()
	}
	time := frame.time + c.repair
	switch {
	case !frame.timed:
		c.untimed++
		time = following
	case c.started && time < c.given: // That is further back than the order of coding explains.
		if c.stepsBack == 0 {
			c.firstStepBack = c.added
		}
		c.stepsBack++
		c.repair += following - time
		time = following
	}
	const limit = math.MaxInt64 / 2 // keeps the difference of any two times from overflowing
	if time < -limit || time > limit {
		return errors.New("the frame's time is more than 146 years; check the column and its unit")
	}
	c.added++
	at, _ := slices.BinarySearch(c.pending, time)
	if at < len(c.pending) {
		c.reach = max(c.reach, c.pending[len(c.pending)-1]-time)
	}
	c.pending = slices.Insert(c.pending, at, time)
	return nil
}

// next returns the time of the next frame, given its time at an even pace, and whether the file has no more to add.
func (c *frameClock) next(even traces.Time, atEnd bool) traces.Time {
	c.given = c.pending[0]
	c.pending = slices.Delete(c.pending, 0, 1)
	if !c.started {
		c.started = true
		c.shift = c.start - c.given
		if c.before != nil && c.given > c.before.given { // The files are on one clock.
			c.shift = c.before.shift
		}
		c.before = nil
	}
	own := c.given + c.shift
	keepsPace := c.isNear(own, even) || atEnd && c.followsHole(own, even)
	c.variable = c.variable || !keepsPace
	if c.variable {
		return own
	}
	return even
}

func (c *frameClock) isNear(a, b traces.Time) bool { return max(a-b, b-a) <= c.timing.rounding }

// followsHole reports whether a frame is late by whole frames, and by no more than others were reordered.
// If a list is cut in the order of coding, it lacks some frames that are shown before its last ones.
func (c *frameClock) followsHole(own, even traces.Time) bool {
	missing := int64(math.Round(own.SecondsSince(even) * c.timing.rate))
	hole := traces.FrameTime(missing, c.timing.rate)
	return missing > 0 && hole <= c.reach+c.timing.rounding && c.isNear(own, even+hole)
}

// warnOfRepairs warns of the times that could not be used as they are.
func (c *frameClock) warnOfRepairs(r *Reader) {
	if c.stepsBack > 0 {
		r.warn("the times step back at %s, first at frame %d; the frames go on from there without a pause, "+
			"and --fps plays all of them evenly", counted(c.stepsBack, "frame"), c.firstStepBack)
	}
	if c.untimed > 0 && c.variable {
		r.warn("the time is missing from %s; each comes one usual gap after the latest, "+
			"and --fps plays all frames evenly", counted(c.untimed, "frame"))
	}
}
