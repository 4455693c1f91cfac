// Package direction tells whether a capture holds more than one direction of one link, and how to choose one.
//
// A link has a queue for each direction, and a replay has only one. A [Tally] counts the packets by
// where they came from and went to. [Tally.Sides] then looks for filters that divide them.
package direction

import (
	"cmp"
	"maps"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/filter"
	"github.com/fairtail/fairtail/traces"
)

// ends are the two ends of a packet's way, as each layer names them.
// The order of the fields leaves no gaps between them, so that a map hashes them in one piece.
type ends struct {
	source, destination         decode.Address
	device                      uint32
	sourcePort, destinationPort uint16  // only if the two addresses are the same
	sender, receiver            [6]byte // on Ethernet
	isEthernet                  bool
	direction                   decode.Direction
	network                     decode.Network // 0 without addresses
	hasDevice                   bool
}

// Tally counts packets by their ends. The zero value is ready to use.
type Tally struct {
	counts map[ends]traces.Count
	total  traces.Count
	// names has the interfaces that a pseudo-header gives only a name. Their indexes mean nothing to a user.
	names map[uint32]string
}

// Add counts a packet that stands for as many as its weight.
func (t *Tally) Add(p *filter.Packet, bytes int32, weight int64) {
	e := ends{direction: p.Direction, device: p.Interface, hasDevice: p.HasInterface}
	if p.IsEthernet && len(p.Data) >= int(p.FrameAt)+len(e.receiver)+len(e.sender) {
		frame := p.Data[p.FrameAt:]
		e.isEthernet = true
		e.receiver = [6]byte(frame)
		e.sender = [6]byte(frame[len(e.receiver):])
	}
	// A filter on an address takes in ARP too.
	if p.IsIP() || p.IsARP {
		e.source, e.destination = p.Source, p.Destination
		e.network = decode.IPv4
		if p.Network == decode.IPv6 {
			e.network = decode.IPv6
		}
		if e.source == e.destination {
			e.sourcePort, e.destinationPort = p.SourcePort, p.DestinationPort
		}
	}
	if t.counts == nil {
		t.counts = make(map[ends]traces.Count)
		t.names = make(map[uint32]string)
	}
	if name := p.InterfaceName(p.Data); len(name) > 0 && t.names[p.Interface] == "" {
		t.names[p.Interface] = string(name)
	}
	added := traces.Count{Packets: weight, Bytes: weight * int64(bytes)}
	t.counts[e] = sum(t.counts[e], added)
	t.total = sum(t.total, added)
}

func sum(a, b traces.Count) traces.Count {
	return traces.Count{Packets: a.Packets + b.Packets, Bytes: a.Bytes + b.Bytes}
}

// Side is the part of a capture that a filter selects.
type Side struct {
	Filter string
	traces.Count
}

// leastShare is the part of the packets, or of the bytes, that a side has to have.
// Less is stray traffic, such as ARP.
const leastShare = 0.02

func (t *Tally) matters(c traces.Count) bool {
	manyPackets := float64(c.Packets) >= leastShare*float64(t.total.Packets)
	manyBytes := c.Bytes > 0 && float64(c.Bytes) >= leastShare*float64(t.total.Bytes)
	return c.Packets > 0 && (manyPackets || manyBytes)
}

// Sides returns the interfaces and directions that the capture holds, the one with the most bytes first.
// It returns nil if there is only one. What the capture has recorded goes before what the addresses suggest.
func (t *Tally) Sides() []Side {
	for _, divide := range []func() []Side{t.byRecord, t.byLinkAddress, t.byNetwork, t.byPort} {
		sides := slices.DeleteFunc(divide(), func(s Side) bool { return !t.matters(s.Count) })
		if len(sides) >= 2 {
			slices.SortFunc(sides, func(a, b Side) int {
				return cmp.Or(cmp.Compare(b.Bytes, a.Bytes), cmp.Compare(a.Filter, b.Filter))
			})
			return sides
		}
	}
	return nil
}

// hub is an address, a network or a port, with the packets that go from it and to it.
type hub struct {
	from, to traces.Count
	// crossing counts the packets that have only one of their ends in it.
	crossing int64
}

// hubs counts packets by one kind of end.
type hubs[End comparable] map[End]*hub

func (h hubs[End]) add(from, to End, count traces.Count) {
	for _, end := range [...]End{from, to} {
		if h[end] == nil {
			h[end] = new(hub)
		}
		if from != to {
			h[end].crossing += count.Packets
		}
	}
	h[from].from = sum(h[from].from, count)
	h[to].to = sum(h[to].to, count)
}

// busiest returns the end that the most packets cross, of those with traffic in both directions.
// The order settles ties, so that the answer is the same in every run.
func (h hubs[End]) busiest(t *Tally, order func(a, b End) int) (end End, found *hub) {
	twoWay := slices.DeleteFunc(slices.Collect(maps.Keys(h)), func(e End) bool {
		return !t.matters(h[e].from) || !t.matters(h[e].to) || h[e].crossing == 0
	})
	if len(twoWay) == 0 {
		return end, nil
	}
	end = slices.MinFunc(twoWay, func(a, b End) int {
		return cmp.Or(cmp.Compare(h[b].crossing, h[a].crossing), order(a, b))
	})
	return end, h[end]
}
