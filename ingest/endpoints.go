package ingest

import (
	"bytes"
	"cmp"
	"fmt"
	"net/netip"
	"strconv"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// endpointColumns are the columns of a Wireshark or tshark export that tell flows apart.
// Each field lists alternatives, such as ip.src and ipv6.src, of which a row fills one.
type endpointColumns struct {
	source, destination, protocol []int
	sourcePort, destinationPort   []int
	portProtocols                 []string // what a filled source port says of the protocol, or ""
}

func findEndpoints(names header) *endpointColumns {
	all := func(wanted ...string) (columns []int) {
		for _, name := range wanted {
			if at := names.find(name); at >= 0 {
				columns = append(columns, at)
			}
		}
		return columns
	}
	e := &endpointColumns{
		source:          all("ip.src", "ipv6.src", "source", "src", "_ws.col.source", "_ws.col.def_src"),
		destination:     all("ip.dst", "ipv6.dst", "destination", "dst", "_ws.col.destination", "_ws.col.def_dst"),
		protocol:        all("ip.proto", "ipv6.nxt", "protocol", "proto", "_ws.col.protocol"),
		sourcePort:      all("tcp.srcport", "udp.srcport", "source port", "src port", "srcport", "sport"),
		destinationPort: all("tcp.dstport", "udp.dstport", "destination port", "dst port", "dstport", "dport"),
	}
	for _, column := range e.sourcePort {
		e.portProtocols = append(e.portProtocols, map[string]string{"tcp.srcport": "tcp", "udp.srcport": "udp"}[names[column].name])
	}
	if len(e.source)+len(e.destination)+len(e.protocol)+len(e.sourcePort)+len(e.destinationPort) == 0 {
		return nil
	}
	return e
}

// keys returns the keys that the columns allow, the finest first.
func (e *endpointColumns) keys() (keys []Key) {
	source, destination, ports := len(e.source) > 0, len(e.destination) > 0, len(e.sourcePort) > 0 && len(e.destinationPort) > 0
	for _, key := range []struct {
		Key
		allowed bool
	}{
		{ByFiveTuple, source && destination && ports}, {ByPair, source && destination}, {ByConversation, source && destination},
		{BySource, source}, {ByDestination, destination}, {ByPort, ports}, {ByProtocol, len(e.protocol) > 0 || ports}, {ByFile, true},
	} {
		if key.allowed {
			keys = append(keys, key.Key)
		}
	}
	return keys
}

// speller returns what names a row's flow, as a capture's would be named.
func (e *endpointColumns) speller(r *Reader, rows *rowReader) (func([]byte) []byte, error) {
	by, keys := r.options.By, e.keys()
	if by == "" || by == ByFlow {
		by = keys[0]
		r.assume("flows by %s", by)
	}
	for _, key := range keys {
		if key == by {
			return endpointRow{e, rows, by, keys[0] == ByFiveTuple, NameAfter(r.file)}.spell, nil
		}
	}
	return nil, fmt.Errorf("--by %s needs columns that this list does not have; use one of %v, or export more fields", by, keys)
}

type endpointRow struct {
	*endpointColumns
	rows     *rowReader
	by       Key
	hasPorts bool
	file     string
}

// first returns the first filled cell and which it was. Of several values, as for a tunnel, it takes the outer one.
func (e endpointRow) first(columns []int) (cell []byte, which int) {
	for which, column := range columns {
		if cell, _, _ = bytes.Cut(e.rows.cell(column), []byte(",")); len(cell) > 0 {
			return cell, which
		}
	}
	return nil, -1
}

func (e endpointRow) protocolName() string {
	text, _ := e.first(e.protocol)
	if number, err := strconv.ParseUint(string(text), 10, 8); err == nil {
		return decode.ProtocolName(layers.IPProtocol(number))
	}
	// A column of protocol names gives the highest one, such as DNS, which is no part of a 5-tuple.
	if _, which := e.first(e.sourcePort); which >= 0 && e.portProtocols[which] != "" && (e.by != ByProtocol || len(text) == 0) {
		return e.portProtocols[which]
	}
	return cmp.Or(string(bytes.ToLower(text)), OtherClass)
}

func (e endpointRow) endpoint(address, port []int) (netip.AddrPort, string) {
	host, _ := e.first(address)
	text, _ := e.first(port)
	parsed, _ := netip.ParseAddr(string(host))
	number, err := strconv.ParseUint(string(text), 10, 16)
	switch at := netip.AddrPortFrom(parsed, uint16(number)); {
	case err != nil || !e.hasPorts || e.by != ByFiveTuple && e.by != ByConversation:
		return at, string(host)
	case parsed.IsValid():
		return at, at.String()
	default:
		return at, string(host) + ":" + string(text)
	}
}

func (e endpointRow) spell(name []byte) []byte {
	fromAt, from := e.endpoint(e.source, e.sourcePort)
	toAt, to := e.endpoint(e.destination, e.destinationPort)
	arrow := " > "
	switch e.by {
	case ByFile:
		return append(name, e.file...)
	case ByProtocol:
		return append(name, e.protocolName()...)
	case ByPort:
		name = append(name, e.protocolName()...)
		if _, which := e.first(e.sourcePort); which >= 0 {
			name = strconv.AppendUint(append(name, '/'), uint64(min(fromAt.Port(), toAt.Port())), 10)
		}
		return name
	case BySource:
		return append(name, cmp.Or(from, OtherClass)...)
	case ByDestination:
		return append(name, cmp.Or(to, OtherClass)...)
	case ByConversation:
		if arrow = " <> "; cmp.Or(fromAt.Compare(toAt), cmp.Compare(from, to)) > 0 {
			from, to = to, from
		}
	default:
	}
	if from == "" && to == "" {
		return append(name, e.protocolName()...)
	}
	if e.hasPorts && e.by != ByPair {
		name = append(append(name, e.protocolName()...), ' ')
	}
	return append(append(append(name, from...), arrow...), to...)
}
