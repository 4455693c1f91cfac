package standin

import (
	"math/bits"

	"github.com/fairtail/fairtail/traces"
)

const (
	// A profile has a step for each packet of the link, since that is the finest scale that a shared queue feels.
	// A small flow would then cost as much as a large one, so it has at most stepsPerPacket for each of its own.
	stepsPerPacket = 16
	// manySteps is exceeded only by a flow that has more packets than that, and mostSteps by none.
	manySteps = 1 << 18
	mostSteps = 1 << 24
)

// profile is what a multi-scale model is made from: a flow's bytes over time, and its packets' sizes or its frames.
type profile struct {
	start, length traces.Time
	bytes         []float64       // in equal steps; their number is a power of two
	sizes         map[int32]int64 // how many packets have each size

	frames      []float64 // their sizes
	first, last traces.Time
	longestGap  traces.Time // between two frames
}

// profileSteps returns into how many steps a flow's time is cut.
func profileSteps(packets, linkPackets int64) int {
	steps := min(linkPackets, stepsPerPacket*packets, manySteps)
	steps = min(max(steps, packets, 2), mostSteps)
	return 1 << bits.Len64(uint64(steps-1))
}

func newProfile(start, length traces.Time, steps int) *profile {
	return &profile{start: start, length: length, bytes: make([]float64, steps), sizes: make(map[int32]int64)}
}

// seriesLength returns about how many values the model is made from.
func (p *profile) seriesLength() int {
	if _, steady := p.frameRate(); steady {
		return len(p.frames)
	}
	return len(p.bytes)
}

func (p *profile) addPacket(packet traces.Packet) {
	if packet.Bytes == 0 {
		return
	}
	step := int(float64(packet.Time-p.start) / float64(p.length) * float64(len(p.bytes)))
	p.bytes[min(step, len(p.bytes)-1)] += float64(packet.Bytes)
	p.sizes[packet.Bytes]++
}

func (p *profile) addFrame(frame traces.Packet) {
	if len(p.frames) == 0 {
		p.first = frame.Time
	} else {
		p.longestGap = max(p.longestGap, frame.Time-p.last)
	}
	p.last = frame.Time
	p.frames = append(p.frames, float64(frame.Bytes))
}

// frameRate returns the frames a second. It reports false unless they come at a steady rate for nearly the whole run.
func (p *profile) frameRate() (float64, bool) {
	const (
		leastPartOfRun = 0.95
		longestGap     = 4 // in mean gaps; a few frames may be missing, or sent together
	)
	span := float64(p.last - p.first)
	if len(p.frames) < minPackets || span < leastPartOfRun*float64(p.length) {
		return 0, false
	}
	meanGap := span / float64(len(p.frames)-1)
	return 1e9 / meanGap, float64(p.longestGap) <= longestGap*meanGap
}
