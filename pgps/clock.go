package pgps

import "github.com/fairtail/fairtail/fluid"

// clock is GPS's virtual time and nothing else of GPS. It runs on the link's service, so the rate may vary.
type clock struct {
	weights    []float64
	backlogged flowHeap // by the tag of each one's newest packet
	virtual    fluid.Tag
	weightSum  fluid.Tag // a tag for its digits
}

func newClock(weights []float64) *clock {
	return &clock{weights: weights, backlogged: flowHeap{places: make([]int32, len(weights))}}
}

// serve takes bytes of service, and returns what is left of them when GPS is empty.
func (c *clock) serve(bytes float64) float64 {
	for len(c.backlogged.entries) > 0 {
		first, weights := c.backlogged.entries[0], c.weightSum.Sub(fluid.Tag{})
		needed := first.key.Sub(c.virtual) * weights
		if needed > bytes {
			c.virtual = c.virtual.Add(bytes / weights)
			return 0
		}
		bytes, c.virtual = bytes-needed, first.key
		c.leave(first.flow)
	}
	return bytes
}

func (c *clock) leave(flow int32) {
	c.backlogged.remove(flow)
	if c.weightSum = c.weightSum.Add(-c.weights[flow]); len(c.backlogged.entries) == 0 {
		c.weightSum = fluid.Tag{}
	}
}

// admit returns a new packet's finish tag.
func (c *clock) admit(flow, bytes int32) fluid.Tag {
	start := c.virtual
	if at := c.backlogged.places[flow]; at > 0 {
		start = c.backlogged.entries[at-1].key
	} else {
		c.weightSum = c.weightSum.Add(c.weights[flow])
	}
	finish := start.Add(float64(bytes) / c.weights[flow])
	c.backlogged.set(flow, finish)
	return finish
}

// revoke takes back what GPS has not yet served of a flow's newest packet.
func (c *clock) revoke(p *Packet) {
	if c.backlogged.places[p.Flow] == 0 {
		return
	}
	if start := p.Finish.Add(-float64(p.Bytes) / c.weights[p.Flow]); start.Sub(c.virtual) > 0 {
		c.backlogged.set(p.Flow, start)
	} else {
		c.leave(p.Flow)
	}
}
