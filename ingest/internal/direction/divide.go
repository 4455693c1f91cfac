package direction

import (
	"bytes"
	"cmp"
	"fmt"
	"math/bits"
	"net"
	"net/netip"
	"regexp"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/traces"
)

var directionFilters = map[decode.Direction]string{
	decode.Inbound:     "inbound",
	decode.Outbound:    "outbound",
	decode.NoDirection: "not (inbound or outbound)",
}

// byRecord divides the packets by the interface and the direction that the capture gives each.
func (t *Tally) byRecord() []Side {
	// Each interface has the set of its directions, as a bit for each.
	directions := make(map[uint32]uint8)
	for e := range t.counts {
		directions[e.device] |= 1 << e.direction
	}
	byFilter := make(map[string]traces.Count)
	for e, count := range t.counts {
		var terms []string
		if e.hasDevice && len(directions) > 1 {
			terms = append(terms, t.deviceFilter(e.device))
		}
		if bits.OnesCount8(directions[e.device]) > 1 {
			terms = append(terms, directionFilters[e.direction])
		}
		if filter := strings.Join(terms, " and "); filter != "" {
			byFilter[filter] = sum(byFilter[filter], count)
		}
	}
	var sides []Side
	for filter, count := range byFilter {
		sides = append(sides, Side{Filter: filter, Count: count})
	}
	return sides
}

// plainName matches the names of interfaces that are safe in a filter, and in a shell's quotes.
var plainName = regexp.MustCompile(`^[a-z]+[0-9]+$`)

func (t *Tally) deviceFilter(index uint32) string {
	if name := t.names[index]; plainName.MatchString(name) {
		return "ifname " + name
	}
	return fmt.Sprint("ifindex ", index)
}

// hubShare is the part of the packets that must pass one Ethernet address, if it is to be an end of the link.
// The rest are broadcasts of its neighbours.
const hubShare = 0.8

// byLinkAddress finds the host or the router that sends or receives nearly all frames.
func (t *Tally) byLinkAddress() []Side {
	byAddress := make(hubs[[6]byte])
	for e, count := range t.counts {
		if e.isEthernet {
			byAddress.add(e.sender, e.receiver, count)
		}
	}
	address, found := byAddress.busiest(t, func(a, b [6]byte) int { return bytes.Compare(a[:], b[:]) })
	if found == nil || float64(found.crossing) < hubShare*float64(t.total.Packets) {
		return nil
	}
	text := net.HardwareAddr(address[:]).String()
	return []Side{{"ether src " + text, found.from}, {"ether dst " + text, found.to}}
}

// prefixLengths are the sizes of the networks that are tried, the single host first.
var prefixLengths = map[decode.Network][]int{
	decode.IPv4: {32, 24, 16, 12, 8},
	decode.IPv6: {128, 64, 56, 48, 32},
}

// byNetwork finds the host or the network that the most packets enter or leave, for each version of IP.
func (t *Tally) byNetwork() []Side {
	if !t.matters(t.answered()) {
		return nil
	}
	var names []string
	var from, to traces.Count
	for _, version := range []decode.Network{decode.IPv4, decode.IPv6} {
		prefix, found := t.innerNetwork(version)
		if found == nil {
			continue
		}
		name := "net " + prefix.String()
		if prefix.IsSingleIP() {
			name = "host " + prefix.Addr().String()
		}
		names = append(names, name)
		from, to = sum(from, found.from), sum(to, found.to)
	}
	return []Side{{"src " + strings.Join(names, " or src "), from}, {"dst " + strings.Join(names, " or dst "), to}}
}

// answered counts the packets between two hosts that go against the larger part of their traffic.
// Without such packets, a network that both sends and receives may still be doing so in one direction of the link.
func (t *Tally) answered() traces.Count {
	type pair struct{ source, destination decode.Address }
	counts := make(map[pair]traces.Count)
	for e, count := range t.counts {
		if p := (pair{e.source, e.destination}); e.source != e.destination {
			counts[p] = sum(counts[p], count)
		}
	}
	var twice traces.Count // as each pair is met from both ends
	for p, forth := range counts {
		back := counts[pair{p.destination, p.source}]
		twice = sum(twice, traces.Count{Packets: min(forth.Packets, back.Packets), Bytes: min(forth.Bytes, back.Bytes)})
	}
	return traces.Count{Packets: twice.Packets / 2, Bytes: twice.Bytes / 2}
}

// innerNetwork prefers the smallest network, unless a larger one is crossed by clearly more packets.
func (t *Tally) innerNetwork(version decode.Network) (best netip.Prefix, bestHub *hub) {
	const clearlyMore = 1.02
	for _, length := range prefixLengths[version] {
		prefixOf := func(a decode.Address) netip.Prefix { return netip.PrefixFrom(a.Addr(version), length).Masked() }
		byPrefix := make(hubs[netip.Prefix])
		for e, count := range t.counts {
			if e.network == version {
				byPrefix.add(prefixOf(e.source), prefixOf(e.destination), count)
			}
		}
		prefix, found := byPrefix.busiest(t, privateFirst)
		if found != nil && (bestHub == nil || float64(found.crossing) > clearlyMore*float64(bestHub.crossing)) {
			best, bestHub = prefix, found
		}
	}
	return best, bestHub
}

// privateFirst orders networks so that the user's own is more likely to be named than its peer.
func privateFirst(a, b netip.Prefix) int {
	switch aPrivate, bPrivate := a.Addr().IsPrivate(), b.Addr().IsPrivate(); {
	case aPrivate == bPrivate:
		return a.Addr().Compare(b.Addr())
	case aPrivate:
		return -1
	default:
		return 1
	}
}

// byPort finds the busiest server on a host that talks to itself. The packets of other ports are on both sides.
func (t *Tally) byPort() []Side {
	byPort := make(hubs[uint16])
	for e, count := range t.counts {
		byPort.add(e.sourcePort, e.destinationPort, count)
	}
	port, found := byPort.busiest(t, cmp.Compare)
	if found == nil {
		return nil
	}
	without := func(c traces.Count) traces.Count {
		return traces.Count{Packets: t.total.Packets - c.Packets, Bytes: t.total.Bytes - c.Bytes}
	}
	return []Side{
		{fmt.Sprint("not dst port ", port), without(found.to)},
		{fmt.Sprint("not src port ", port), without(found.from)},
	}
}
