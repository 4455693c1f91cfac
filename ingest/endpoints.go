package ingest

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strconv"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/table"
)

// endpointColumns are the columns of a Wireshark or tshark export that tell flows apart.
// Each field lists alternatives, such as ip.src and ipv6.src, of which a row fills one.
type endpointColumns struct {
	source, destination, protocol []int
	sourcePort, destinationPort   []int
	// portProtocols has, for each column in sourcePort, the protocol that a port there implies, or "".
	portProtocols []string
}

var protocolOfPortColumn = map[string]string{"tcp.srcport": "tcp", "udp.srcport": "udp"}

// findEndpoints returns those columns of a header, or nil if it has none.
func findEndpoints(names header) *endpointColumns {
	e := &endpointColumns{
		source: names.findAll("ip.src", "ipv6.src", "source", "src", "_ws.col.source", "_ws.col.def_src"),
		destination: names.findAll(
			"ip.dst", "ipv6.dst", "destination", "dst", "_ws.col.destination", "_ws.col.def_dst"),
		protocol:   names.findAll("ip.proto", "ipv6.nxt", "protocol", "proto", "_ws.col.protocol"),
		sourcePort: names.findAll("tcp.srcport", "udp.srcport", "source port", "src port", "srcport", "sport"),
		destinationPort: names.findAll(
			"tcp.dstport", "udp.dstport", "destination port", "dst port", "dstport", "dport"),
	}
	if len(e.source)+len(e.destination)+len(e.protocol)+len(e.sourcePort)+len(e.destinationPort) == 0 {
		return nil
	}
	for _, column := range e.sourcePort {
		e.portProtocols = append(e.portProtocols, protocolOfPortColumn[names[column].name])
	}
	return e
}

// keys returns the keys that the columns allow. The first is the default.
func (e *endpointColumns) keys() (keys []Key) {
	source := len(e.source) > 0
	destination := len(e.destination) > 0
	ports := len(e.sourcePort) > 0 && len(e.destinationPort) > 0
	if source && destination && ports {
		keys = append(keys, ByFiveTuple)
	}
	if source && destination {
		keys = append(keys, ByPair, ByConversation)
	}
	if source {
		keys = append(keys, BySource)
	}
	if destination {
		keys = append(keys, ByDestination)
	}
	if ports {
		keys = append(keys, ByPort)
	}
	if ports || len(e.protocol) > 0 {
		keys = append(keys, ByProtocol)
	}
	return append(keys, ByFile)
}

// namer returns a function that appends the name of the current row's flow, as it would be in a capture.
func (e *endpointColumns) namer(r *Reader, rows *rowReader) (func(name []byte) []byte, error) {
	keys := e.keys()
	by := r.options.By
	if by == "" || by == ByFlow {
		by = keys[0]
		r.assume("flows by %s", by)
	}
	if !slices.Contains(keys, by) {
		return nil, fmt.Errorf("--by %s needs columns that this list does not have; "+
			"use one of %v, or export more fields", by, keys)
	}
	n := endpointNamer{
		endpointColumns: e,
		rows:            rows,
		by:              by,
		withPorts:       slices.Contains(keys, ByFiveTuple) && (by == ByFiveTuple || by == ByConversation),
		fileName:        NameAfter(r.file),
	}
	return n.appendName, nil
}

// endpointNamer names the flows of an export's rows.
type endpointNamer struct {
	*endpointColumns
	rows      *rowReader
	by        Key
	withPorts bool // A name is a whole 5-tuple.
	fileName  string
}

// firstFilled returns the first cell of the columns that is not empty, and its index among them, or else -1.
// For a tunnel, tshark lists a value for each layer with commas between. The first is the outer one.
func (n endpointNamer) firstFilled(columns []int) (cell []byte, index int) {
	for i, column := range columns {
		outer, _, _ := bytes.Cut(n.rows.cell(column), []byte(","))
		if !isMissing(outer) {
			return outer, i
		}
	}
	return nil, -1
}

// isMissing reports whether a cell is empty, or is what pandas, R or a database writes for an empty one.
func isMissing(cell []byte) bool {
	switch string(cell) {
	case "", "-", "NA", "<NA>", "N/A", "#N/A", "NaN", "nan", "None", "NULL", "null":
		return true
	}
	return false
}

// wholeUpTo reads a port or a protocol's number. A column with empty cells comes back from pandas as 80.0.
func wholeUpTo(cell []byte, largest int64) (int64, bool) {
	number, ok := table.ParseNumber(cell)
	value, exact, _ := number.Scaled(0)
	return value, ok && exact && value >= 0 && value <= largest
}

func (n endpointNamer) protocolName() string {
	text, _ := n.firstFilled(n.protocol)
	if number, ok := wholeUpTo(text, math.MaxUint8); ok {
		return decode.ProtocolName(layers.IPProtocol(number))
	}
	// A column of names gives the highest protocol, such as DNS. That serves
	// ByProtocol, but the other keys want the transport, which the ports show.
	if n.by != ByProtocol || len(text) == 0 {
		if _, i := n.firstFilled(n.sourcePort); i >= 0 && n.portProtocols[i] != "" {
			return n.portProtocols[i]
		}
	}
	return cmp.Or(string(bytes.ToLower(text)), OtherClass)
}

// endpoint returns one end of the row's packet: as numbers, as far as it has those, and as it is written in a name.
func (n endpointNamer) endpoint(addressColumns, portColumns []int) (netip.AddrPort, string) {
	host, _ := n.firstFilled(addressColumns)
	port, _ := n.firstFilled(portColumns)
	address, _ := netip.ParseAddr(string(host)) // It may be a host's name or a MAC address.
	number, isNumber := wholeUpTo(port, math.MaxUint16)
	end := netip.AddrPortFrom(address, uint16(number))
	switch {
	case len(port) == 0 || !n.withPorts:
		return end, string(host)
	case !isNumber:
		return end, string(host) + ":" + string(port)
	case address.IsValid():
		return end, end.String()
	default:
		return end, string(host) + ":" + strconv.FormatInt(number, 10)
	}
}

// appendServicePort appends a slash and the lower of the row's ports, if it has any.
// A port that Wireshark has given a name, such as https, is taken to be the lower.
func (n endpointNamer) appendServicePort(name []byte) []byte {
	lowest := int64(math.MaxInt64)
	for _, columns := range [][]int{n.sourcePort, n.destinationPort} {
		port, _ := n.firstFilled(columns)
		if number, ok := wholeUpTo(port, math.MaxUint16); ok {
			lowest = min(lowest, number)
		} else if len(port) > 0 {
			return append(append(name, '/'), port...)
		}
	}
	if lowest == math.MaxInt64 {
		return name
	}
	return strconv.AppendInt(append(name, '/'), lowest, 10)
}

func (n endpointNamer) appendName(name []byte) []byte {
	source, from := n.endpoint(n.source, n.sourcePort)
	destination, to := n.endpoint(n.destination, n.destinationPort)
	switch n.by {
	case ByFile:
		return append(name, n.fileName...)
	case ByProtocol:
		return append(name, n.protocolName()...)
	case ByPort:
		return n.appendServicePort(append(name, n.protocolName()...))
	case BySource:
		return append(name, cmp.Or(from, OtherClass)...)
	case ByDestination:
		return append(name, cmp.Or(to, OtherClass)...)
	case ByConversation:
		if cmp.Or(source.Compare(destination), cmp.Compare(from, to)) > 0 {
			from, to = to, from
		}
		return n.appendEnds(name, from, bothWays, to)
	default:
		return n.appendEnds(name, from, oneWay, to)
	}
}

// appendEnds appends a name that has both ends. A packet without addresses is named after its protocol.
func (n endpointNamer) appendEnds(name []byte, from, arrow, to string) []byte {
	if from == "" && to == "" {
		return append(name, n.protocolName()...)
	}
	if n.withPorts {
		name = append(name, n.protocolName()...)
		name = append(name, ' ')
	}
	name = append(name, from...)
	name = append(name, arrow...)
	return append(name, to...)
}
