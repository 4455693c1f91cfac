package pgps

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// packet is a packet that waits for the link.
type packet struct {
	traces.Packet
	index     int64
	finishTag fluid.Tag // in GPS
}

// discipline chooses the order of transmission. It keeps each flow's packets in
// arrival order, and leaves time and statistics to the link.
type discipline interface {
	// enqueue adds a packet. Until the next call, tags count as tied if they are within slack bytes of service.
	enqueue(p *packet, slack float64)
	// dequeue removes the next packet to send. It is only called while one waits.
	dequeue(p *packet)
}
