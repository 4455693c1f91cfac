package traces

// Rate is a data rate in bytes per second.
type Rate float64

// Size is an amount of data in bytes.
type Size int64

// Packet is a packet, or a whole video frame before [Segment] has cut it.
type Packet struct {
	Time  Time
	Flow  int32 // flows are numbered from 0
	Bytes int32 // length on the wire
}

// Departure is a packet that has left a system, or was dropped by it.
type Departure struct {
	Packet
	Index int64   // from 0, in arrival order
	Delay float64 // seconds from its arrival until its last bit has left, or [Dropped]
}

// Dropped is the delay of a packet that was lost.
const Dropped = -1.0
