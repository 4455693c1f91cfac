package traces

import "math"

// Change is a new input rate for a flow.
type Change struct {
	Time Time
	Flow int32
	Rate Rate
}

// Changes sums sources of fluid by flow, and tells when each flow's rate changes. Like
// packets, changes fall on whole nanoseconds; what that cuts from one phase is added to the next.
type Changes struct {
	sources []fluidSource
	heap    []contender
	flows   []flowRate
	end     Time
}

type fluidSource struct {
	phases   Phases
	flow     int32
	rate     Rate
	fraction float64 // of a nanosecond
}

type flowRate struct {
	sum    Rate
	active int // sources; with none, the sum is exactly 0 again
}

// NewChanges returns the changes from start until before end, given the sources of each flow.
func NewChanges(sources [][]Phases, start, end Time) *Changes {
	c := &Changes{flows: make([]flowRate, len(sources)), end: end}
	for flow, own := range sources {
		for _, phases := range own {
			c.heap = append(c.heap, contender{start, len(c.sources)})
			c.sources = append(c.sources, fluidSource{phases: phases, flow: int32(flow)})
		}
	}
	return c
}

// Read fills batch with the next changes, in order of time, and returns how many there are: 0 at the end.
func (c *Changes) Read(batch []Change) (n int) {
	for ; n < len(batch) && len(c.heap) > 0 && c.heap[0].time < c.end; n++ {
		first := c.heap[0]
		source := &c.sources[first.stream]
		rate, seconds := source.phases.Next()
		flow := &c.flows[source.flow]
		if source.rate > 0 {
			flow.active--
		}
		if flow.sum -= source.rate; flow.active == 0 {
			flow.sum = 0
		}
		if source.rate, flow.sum = rate, flow.sum+rate; rate > 0 {
			flow.active++
		}
		batch[n] = Change{first.time, source.flow, flow.sum}
		if length := seconds*1e9 + source.fraction; length < float64(c.end-first.time) {
			whole := math.Floor(length)
			first.time, source.fraction = first.time+Time(whole), length-whole
		} else {
			first.time = c.end
		}
		c.replaceFirst(first)
	}
	return n
}

func (c *Changes) replaceFirst(entry contender) {
	heap, at := c.heap, 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) {
			child += int(uint64(heap[child+1].time-heap[child].time) >> 63) // the sign, to spare a branch
		}
		if heap[child].time >= entry.time {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = entry
}
