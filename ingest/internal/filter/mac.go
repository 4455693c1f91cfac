package filter

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// parseMAC reads a link address as tcpdump does: as 2:0:5e:10:0:1, with hyphens or dots, or as 0200.5e10.0001.
func parseMAC(text string) ([]byte, error) {
	groups := strings.Split(strings.NewReplacer("-", ":", ".", ":").Replace(text), ":")
	groupSize := 2 * decode.MACSize / len(groups)
	var digits strings.Builder
	for _, group := range groups {
		if len(group) == 1 && groupSize == 2 {
			group = "0" + group
		}
		if len(group) == groupSize {
			digits.WriteString(group)
		}
	}
	address, err := hex.DecodeString(digits.String())
	if err != nil || len(address) != decode.MACSize {
		return nil, fmt.Errorf("%q is no Ethernet address; write it like 02:00:5e:10:00:01", text)
	}
	return address, nil
}

// macFilter matches a link address.
func macFilter(q qualifiers, text string) (Filter, error) {
	address, err := parseMAC(text)
	if err != nil {
		return nil, err
	}
	if index := slices.Index(addressWords, q.direction); index >= 0 {
		return func(p *Packet) bool { return bytes.Equal(wirelessAddress(p, index), address) }, nil
	}
	isSource := func(p *Packet) bool {
		source, _ := p.Addresses(p.Data)
		return bytes.Equal(source, address)
	}
	isDestination := func(p *Packet) bool {
		_, destination := p.Addresses(p.Data)
		return bytes.Equal(destination, address)
	}
	return q.directed(isSource, isDestination), nil
}

// groupAddressFilter matches the word broadcast or multicast, which a protocol may stand before.
func groupAddressFilter(protocol, word string) (Filter, error) {
	switch strings.TrimSpace(protocol + " " + word) {
	case "broadcast", "ether broadcast":
		return isLinkBroadcast, nil
	case "multicast", "ether multicast":
		return isLinkMulticast, nil
	case "ip broadcast":
		return isIPv4Broadcast, nil
	case "ip multicast":
		return isIPv4Multicast, nil
	case "ip6 multicast":
		return isIPv6Multicast, nil
	default:
		return nil, fmt.Errorf("%s cannot stand before %s; write \"%[1]s and %[2]s\"", protocol, word)
	}
}

// isLinkBroadcast goes by the IP address on a link that records no destination, where tcpdump refuses the filter.
func isLinkBroadcast(p *Packet) bool {
	if _, destination := p.Addresses(p.Data); destination != nil {
		return bytes.Equal(destination, decode.Broadcast)
	}
	return isIPv4(p) && p.Destination.Low == math.MaxUint32
}

// isLinkMulticast includes broadcasts. It too falls back on the IP address.
func isLinkMulticast(p *Packet) bool {
	const groupBit = 0x01
	if _, destination := p.Addresses(p.Data); destination != nil {
		return destination[0]&groupBit != 0
	}
	return isIPv4Multicast(p) || isIPv6Multicast(p)
}

// isIPv4Broadcast matches an address of all ones or all zeros. A capture does not record its subnet's mask.
func isIPv4Broadcast(p *Packet) bool {
	return isIPv4(p) && (p.Destination.Low == math.MaxUint32 || p.Destination.Low == 0)
}

// isIPv4Multicast matches all addresses from 224.0.0.0 on, as libpcap 1.10 does.
func isIPv4Multicast(p *Packet) bool { return isIPv4(p) && p.Destination.Low >= 224<<24 }

// isIPv6Multicast matches ff00::/8.
func isIPv6Multicast(p *Packet) bool { return isIPv6(p) && p.Destination.High >= 0xff<<56 }
