package traces

import "math"

// Phases is a source of fluid, whose rate is constant for a while and then changes.
type Phases interface {
	// Next returns the next rate, and how many seconds it lasts, which may be +Inf.
	Next() (rate Rate, seconds float64)
}

// Change is a new input rate for a flow.
type Change struct {
	Time Time
	Flow int32
	Rate Rate
}

// Changes sums sources of fluid by flow, and tells when each flow's rate changes. Like packets, changes fall on whole
// nanoseconds. The fraction that this cuts from one phase is added to the next, so no time is lost.
type Changes struct {
	sources []fluidSource
	heap    []nextEvent // when each source next changes, the earliest first
	flows   []flowRate
	end     Time
}

type fluidSource struct {
	phases   Phases
	flow     int32
	rate     Rate
	fraction float64 // of a nanosecond, left over from the previous phase
}

// flowRate is the summed rate of a flow's sources.
type flowRate struct {
	sum    Rate
	active int // sources with a rate above 0
}

// replace changes the rate of one source.
func (f *flowRate) replace(before, after Rate) {
	if before > 0 {
		f.active--
	}
	f.sum -= before
	if f.active == 0 {
		f.sum = 0 // exactly, whatever rounding has left
	}
	f.sum += after
	if after > 0 {
		f.active++
	}
}

// NewChanges returns the changes from start until before end, given the sources of each flow.
func NewChanges(sources [][]Phases, start, end Time) *Changes {
	c := &Changes{flows: make([]flowRate, len(sources)), end: end}
	for flow, own := range sources {
		for _, phases := range own {
			c.heap = append(c.heap, nextEvent{time: start, source: len(c.sources)})
			c.sources = append(c.sources, fluidSource{phases: phases, flow: int32(flow)})
		}
	}
	return c
}

// Read fills batch with the next changes, in order of time, and returns how many there are: 0 at the end.
func (c *Changes) Read(batch []Change) (n int) {
	for ; n < len(batch) && len(c.heap) > 0 && c.heap[0].time < c.end; n++ {
		first := c.heap[0]
		source := &c.sources[first.source]
		rate, seconds := source.phases.Next()
		flow := &c.flows[source.flow]
		flow.replace(source.rate, rate)
		source.rate = rate
		batch[n] = Change{Time: first.time, Flow: source.flow, Rate: flow.sum}

		nanoseconds := seconds*nanosecondsPerSecond + source.fraction
		if nanoseconds < float64(c.end-first.time) {
			whole := math.Floor(nanoseconds)
			first.time += Time(whole)
			source.fraction = nanoseconds - whole
		} else {
			first.time = c.end
		}
		c.replaceFirst(first)
	}
	return n
}

// replaceFirst puts entry in place of the heap's first, and restores the order.
func (c *Changes) replaceFirst(entry nextEvent) {
	heap := c.heap
	at := 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) {
			// The sign bit of the difference picks the earlier child without a branch.
			child += int(uint64(heap[child+1].time-heap[child].time) >> 63)
		}
		if heap[child].time >= entry.time {
			break
		}
		heap[at] = heap[child]
		at = child
	}
	heap[at] = entry
}
