package traces

// Count is an amount of traffic.
type Count struct {
	Packets, Bytes int64
}

// Census totals packets, in any order. The zero value is ready to use.
type Census struct {
	Count
	Flows       []Count // by flow number, up to the highest seen
	First, Last Time    // the earliest and the latest arrival
	Largest     int32   // bytes in the largest packet
	// OutOfOrder counts the packets that came after one with a later time.
	OutOfOrder int64
	// LongestGap is the longest time between two arrivals, if they came in order.
	LongestGap Time

	timed bool // whether First and Last are set
}

// Add counts a batch.
func (c *Census) Add(batch []Packet) {
	for i := 0; i < len(batch) && !c.timed; i++ {
		if t := batch[i].Time; t != NoTime {
			c.First, c.Last = t, t
			c.timed = true
		}
	}
	c.Packets += int64(len(batch))
	// The totals are kept in variables, which the compiler can hold in registers.
	bytes, largest, last, longestGap := c.Bytes, c.Largest, c.Last, c.LongestGap
	for _, p := range batch {
		for int(p.Flow) >= len(c.Flows) {
			c.Flows = append(c.Flows, Count{})
		}
		flow := &c.Flows[p.Flow]
		flow.Packets++
		flow.Bytes += int64(p.Bytes)
		bytes += int64(p.Bytes)
		largest = max(largest, p.Bytes)
		if p.Time >= last {
			longestGap = max(longestGap, p.Time-last)
			last = p.Time
		} else if p.Time != NoTime {
			c.OutOfOrder++
			c.First = min(c.First, p.Time)
		}
	}
	c.Bytes, c.Largest, c.Last, c.LongestGap = bytes, largest, last, longestGap
}

// Seconds returns the time from the first arrival to the last.
func (c *Census) Seconds() float64 { return c.Last.SecondsSince(c.First) }
