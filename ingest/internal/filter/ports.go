package filter

import (
	"fmt"
	"math"
	"strings"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// port is the number of a port. The name of a service can also settle its protocol.
type port struct {
	number   uint16
	protocol string // "tcp", "udp", or "" for any
}

// parsePort reads a number, or the name of a service.
func parsePort(text string) (port, error) {
	if service, ok := lookUpService(strings.TrimPrefix(text, `\`)); ok {
		return service, nil
	}
	number, err := parseNumber(text, "port or known service", math.MaxUint16)
	return port{number: uint16(number)}, err
}

// parsePortRange reads one port, or two with a hyphen between them. Names can have hyphens of their own.
func parsePortRange(text string) (first, last port, err error) {
	first, err = parsePort(text)
	if err == nil {
		return first, first, nil
	}
	const mostHyphens = 8
	parts := strings.SplitN(text, "-", mostHyphens)
	for i := 1; i < len(parts); i++ {
		if first, err = parsePort(strings.Join(parts[:i], "-")); err != nil {
			continue
		}
		if last, err = parsePort(strings.Join(parts[i:], "-")); err == nil {
			break
		}
	}
	return first, last, err
}

// portFilter matches a port, or a range of ports whose ends may be in either order.
func portFilter(q qualifiers, text string) (Filter, error) {
	first, err := parsePort(text)
	last := first
	if q.kind == "portrange" {
		first, last, err = parsePortRange(text)
	}
	if err != nil {
		return nil, err
	}
	low := min(first.number, last.number)
	width := max(first.number, last.number) - low
	// One comparison tests both ends, because for a port below low the difference wraps round to a large number.
	source := func(p *Packet) bool { return p.SourcePort-low <= width }
	destination := func(p *Packet) bool { return p.DestinationPort-low <= width }
	match := both(hasPorts, q.directed(source, destination))

	only := first.protocol
	if only == "" || only != last.protocol {
		return match, nil
	}
	if q.protocol != "" && q.protocol != only {
		return nil, fmt.Errorf("%q is a service of %s, not of %s; give its number, %d", text, only, q.protocol, low)
	}
	return both(protocols[only], match), nil
}

// hasPorts matches the protocols whose ports tcpdump reads. It rejects a packet that was cut before its ports end.
func hasPorts(p *Packet) bool {
	if p.Protocol != layers.IPProtocolTCP && p.Protocol != layers.IPProtocolUDP && p.Protocol != layers.IPProtocolSCTP {
		return false
	}
	if !p.HasPorts && p.Fragment != decode.LaterFragment {
		p.rejected = true
	}
	return p.HasPorts
}
