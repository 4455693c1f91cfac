package ingest

import "github.com/fairtail/fairtail/ingest/internal/decode"

// Count says which bytes make up the size of a captured packet.
type Count string

// The ways to count. Under the last two, a packet that is not IP counts
// by its frame, less any pseudo-header and any checksum that the file announces.
const (
	CountFrame    Count = "frame"    // the length that the capture records
	CountIP       Count = "ip"       // the length in the IP header
	CountEthernet Count = "ethernet" // the time on an Ethernet wire: the frame padded to 60 B, plus 24
)

// isRecorded reports whether sizes are the lengths that the capture records, as they are by default.
func (c Count) isRecorded() bool { return c == "" || c == CountFrame }

const (
	ethernetHeaderSize = 14
	minEthernetFrame   = 60 // without the checksum
	// ethernetOverhead is the preamble of 8 B, the checksum of 4, and the gap of 12 between two frames.
	ethernetOverhead = 24
)

// extent is where a record's outermost IP packet lies. It is that packet which crossed the link, also in a tunnel.
type extent struct {
	isIP   bool
	at     int32
	stated int32 // the length in its header, or 0
}

func extentOf(h *decode.Headers) extent {
	return extent{isIP: h.IsIP(), at: h.NetworkAt, stated: h.Length}
}

// recordedIP returns how much of the recorded length belongs to the IP packet.
func (a *arrival) recordedIP() int32 {
	room := max(a.Wire-a.outer.at, 0)
	if a.outer.stated > 0 {
		return min(a.outer.stated, room)
	}
	return max(room-a.checksum(), 0) // An offloaded packet may state no length.
}

// lostBytes returns by how much the IP header's length goes beyond the recorded one.
func (a *arrival) lostBytes() int32 {
	if a.outer.stated == 0 {
		return 0
	}
	return max(a.outer.at+a.outer.stated-a.Wire, 0)
}

func (a *arrival) checksum() int32 { return int32(max(a.Checksum, a.fileChecksum)) }

// parts divides a packet's size into the bytes of its IP packet and the others.
// The size is [Count.onWire] of their sum.
func (c Count) parts(a *arrival) (ip, others int32) {
	frame := c.isRecorded()
	switch {
	case !a.outer.isIP && frame:
		return 0, a.Wire
	case !a.outer.isIP:
		return 0, max(a.Wire-a.FrameAt-a.checksum(), 0)
	case frame:
		ip = a.recordedIP()
		return ip, a.Wire - ip
	}
	ip = max(a.outer.stated, a.recordedIP())
	// Tags and labels lie between the link's header and the IP packet, and would be on an Ethernet wire too.
	beforeIP := a.outer.at - a.FrameAt
	// An 802.11 aggregate is one record, with further packets behind the first.
	further := a.FurtherPackets(a.Data, a.Wire)
	switch {
	case c == CountIP:
		return ip, further
	case a.IsEthernet:
		return ip, beforeIP
	case a.linkType == decode.LinkSLL || a.linkType == decode.LinkSLL2:
		return ip, ethernetHeaderSize + beforeIP
	default:
		return ip, ethernetHeaderSize + further
	}
}

// onWire adds to a frame what the link sends around it, if that counts.
func (c Count) onWire(frame int32) int32 {
	if c == CountEthernet {
		return max(frame, minEthernetFrame) + ethernetOverhead
	}
	return frame
}

// size returns the size of a whole packet.
func (c Count) size(a *arrival) int32 {
	ip, others := c.parts(a)
	return c.onWire(ip + others)
}
