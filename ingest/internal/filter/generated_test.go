package filter

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/gopacket/layers"
)

var generatedFilters = flag.Int("filters", 200, "how many generated filters to compare with tcpdump")

// generator makes packets and filters from the same few values, so that they often match.
// It keeps clear of the deliberate differences from tcpdump, which TestWhereFiltersDifferFromTcpdump has.
type generator struct{ *rand.Rand }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// bytes returns random bytes, of which many are small enough to serve as offsets and divisors.
func (g generator) bytes(n int) (text string) {
	for range n {
		text += fmt.Sprintf("%02x", g.IntN(256)>>(g.IntN(3)*3))
	}
	return text
}

func (g generator) packet() Packet {
	mac := func() string { return g.pick("020000000001", "020000000002", "ffffffffffff", "01005e0000fb") }
	host := func() string { return g.pick("0a000001", "0a010002", "c0a80101", "e00000fb", "ffffffff", "00000000") }
	host6 := func() string { return g.pick("20010db8", "ff020000") + strings.Repeat("00", 11) + g.pick("01", "02") }
	port := func() string { return g.pick("0016", "0035", "0050", "007b", "01bb", "c000") }
	protocol := g.pick("06", "06", "06", "11", "11", "01", "02", "3a", "84", "67", "70", "32", "2f")
	transport := port() + port() + g.bytes(16+g.IntN(40))

	link := mac() + mac()
	var network, payload string
	switch g.IntN(8) {
	case 0:
		network = g.pick("0806", "8035") + "0001 0800 0604" + g.pick("0001", "0002") + mac() + host() + mac() + host()
	case 1:
		network = g.pick("88f7", "8863", "0026 4242 03", "0026 fefe 0383", "0026 e0e0 03", "0026 ffff") + g.bytes(30)
	case 2, 3:
		network = fmt.Sprintf("86dd 6000 0000 %04x", len(transport)/2) + protocol + "40" + host6() + host6()
		payload = transport
	default:
		options := g.pick("", "", "01010100")
		size := 20 + len(options)/2
		network = fmt.Sprintf("0800 4%x %s %04x", size/4, g.bytes(1), size+len(transport)/2) + g.bytes(2) +
			g.pick("0000", "4000", "4000", "2000", "00b9") + g.bytes(1) + protocol + "0000" + host() + host() + options
		payload = transport
	}
	data := unhex(link + network + payload)
	wire := len(data)
	if g.IntN(4) == 0 && payload != "" {
		// A cut leaves both ports or neither.
		captured := max(g.IntN(len(payload)/2)-4, 0) &^ 3
		data = data[:wire-len(payload)/2+captured]
	}
	return packetOf(1, data, wire)
}

func (g generator) expression(depth int) string {
	if depth == 0 {
		if g.IntN(2) == 0 {
			return g.relation()
		}
		return g.primitive()
	}
	switch g.IntN(4) {
	case 0:
		return g.pick("not ", "!") + g.expression(depth-1)
	case 1:
		return "(" + g.expression(depth-1) + ")"
	default:
		return g.expression(depth-1) + g.pick(" and ", " or ", " && ", " || ") + g.expression(g.IntN(depth))
	}
}

func (g generator) primitive() string {
	direction := g.pick("", "src ", "dst ", "src or dst ", "src and dst ")
	switch g.IntN(10) {
	case 0:
		return g.pick(slices.Sorted(maps.Keys(protocols))...)
	case 1:
		return g.pick("tcp", "udp", "ip", "ip6")
	case 2:
		return g.pick("", "ip ", "arp ", "rarp ") + direction + g.pick(
			"host 10.0.0.1", "net 10", "net 10.1.0.0/16", "net 192.168.0.0 mask 255.255.0.0", "net 224.0.0.0 / 4")
	case 3:
		return g.pick("", "ip6 ") + direction + g.pick("host 2001:db8::1", "net ff00::/8")
	case 4:
		return g.pick("", "tcp ", "udp ", "sctp ") + direction +
			g.pick("port 80", "port (22 or 0x35)", "port 443 or 53", "portrange 50-200", "port not 123")
	case 5:
		return direction + g.pick("port http", "port ntp or ssh", "port domain", "port https", "portrange ssh-http")
	case 6:
		return g.pick("ether ", "link ") + direction + "host " +
			g.pick("02:00:00:00:00:01", "2:0:0:0:0:2", "ff-ff-ff-ff-ff-ff", "0100.5e00.00fb")
	case 7:
		return g.pick("broadcast", "multicast", "ether multicast", "ip broadcast", "ip multicast", "ip6 multicast")
	case 8:
		return g.pick("", "ip ", "ip6 ") + "proto " + g.pick("6", `\udp`, "gre", "ipv6-icmp")
	default:
		return g.pick("less 70", "greater 80", "ether proto 0x88f7", `ether proto \arp`, "ether proto 0x42",
			"ether proto 2048", `ether proto \ip6`)
	}
}

func (g generator) relation() string {
	return g.side() + g.pick(" = ", "==", " != ", "<", " <= ", " > ", ">=") + g.pick(g.number(), g.number(), g.side())
}

// side starts with bytes of the header that all of it reads, because tcpdump checks only for that one.
func (g generator) side() string {
	protocol := g.pick("ether", "ip", "ip", "ip6", "tcp", "tcp", "udp", "icmp", "icmp6", "sctp", "igmp", "arp")
	first := g.load(protocol)
	if g.IntN(3) == 0 {
		first = protocol + "[" + g.pick("0", "tcpflags", "icmptype", "60:2", protocol+"[5]&0x1f", "len >> 3:4") + "]"
	}
	return g.arithmetic(first, protocol, 2)
}

func (g generator) arithmetic(text, protocol string, depth int) string {
	for range g.IntN(2 + depth) {
		sign := g.pick("+", " - ", "*", " / ", " % ", "&", "|", "^", "<<", ">>")
		operand := g.pick(g.number(), g.load(protocol), g.load(protocol), "len")
		if depth > 0 && g.IntN(4) == 0 {
			operand = g.pick("(", " -(") + g.arithmetic(g.load(protocol), protocol, depth-1) + ")"
		}
		if strings.ContainsAny(sign, "%<>") && !strings.Contains(operand, "[") {
			operand = "(len&7)" // tcpdump refuses some constants here.
		}
		text += sign + operand
		if g.IntN(6) == 0 {
			text = g.pick("(", " -(") + text + ")"
		}
	}
	return text
}

func (g generator) number() string {
	return g.pick("1", "2", "3", "7", "017", "31", "0xf0", "100", "0x80000000", "tcp-ack", "icmp-echo")
}

// load keeps its offset from 1 to 31, since tcpdump checks it as if it were the divisor or the shift itself.
func (g generator) load(protocol string) string {
	return fmt.Sprintf("%s[%d%s]", protocol, 1+g.IntN(31), g.pick("", "", ":1", ":2", " : 4"))
}

func TestGeneratedFiltersAgreeWithTcpdump(t *testing.T) {
	t.Parallel()
	g := generator{rand.New(rand.NewPCG(1, 2))}
	packets := make([]Packet, 500)
	for i := range packets {
		packets[i] = g.packet()
	}
	c := newCapture(t, layers.LinkTypeEthernet, packets)
	telling := 0
	for range *generatedFilters {
		if matched := c.agree(t, g.expression(g.IntN(4))); matched > 0 && matched < len(packets) {
			telling++
		}
	}
	if telling < *generatedFilters/2 {
		t.Errorf("only %d of %d filters tell any packets apart", telling, *generatedFilters)
	}
}
