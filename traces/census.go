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
	for _, p := range batch {
		for int(p.Flow) >= len(c.Flows) {
			c.Flows = append(c.Flows, Count{})
		}
		c.Flows[p.Flow].Packets++
		c.Flows[p.Flow].Bytes += int64(p.Bytes)
		c.Bytes += int64(p.Bytes)
		c.Largest = max(c.Largest, p.Bytes)
		if p.Time >= c.Last {
			c.LongestGap = max(c.LongestGap, p.Time-c.Last)
			c.Last = p.Time
		} else if p.Time != NoTime {
			c.OutOfOrder++
			c.First = min(c.First, p.Time)
		}
	}
}

// Seconds returns the time from the first arrival to the last.
func (c *Census) Seconds() float64 { return c.Last.SecondsSince(c.First) }
