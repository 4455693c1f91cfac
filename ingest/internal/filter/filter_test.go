package filter

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/internal/testenv"
)

func ethernet(text string) Packet {
	data := unhex(macs + text)
	return packetOf(decode.LinkEthernet, data, len(data))
}

// check wants each filter to give its answer for the packet.
func check(t *testing.T, p Packet, answers map[string]bool) {
	t.Helper()
	for text, want := range answers {
		match, err := Parse(text)
		testenv.Must(t, err)
		if match(&p) != want {
			t.Errorf("%s: want %v of %x", text, want, p.Data)
		}
	}
}

// agreeAndMatch also wants each filter to match a packet, so that the agreement says something.
func (c capture) agreeAndMatch(t *testing.T, filters ...string) {
	t.Helper()
	for _, text := range filters {
		if c.agree(t, text) == 0 {
			t.Errorf("%s matches nothing", text)
		}
	}
}

func TestTagsLabelsAndSessionsAgreeWithTcpdump(t *testing.T) {
	t.Parallel()
	newCapture(t, layers.LinkTypeEthernet, []Packet{
		ethernet("0800" + ipTCP),
		ethernet("8100 0005 0800" + ipTCP),
		ethernet("88a8 0005 8100 0006 0800" + ipTCP),
		ethernet("8847 00010140" + ipTCP),
		ethernet("8847 00020040 00010140" + ipTCP),
		ethernet("8863 1109 0000 0000"),
		ethernet("8864 1100 0027 002a 0021" + ipTCP),
		ethernet("8864 1100 0028 000a c021 0901 0008 00000000"),
		ethernet("86dd 6000 0000 0024 00 40" + hosts6 + "2b00 000000000000 0600 000000000000" + syn),
	}).agreeAndMatch(t,
		"vlan 5 and vlan 6 and tcp[13] = 2", "ether proto 0x88a8", "vlan and ether proto 0x8100", "ether[14:2] = 5",
		"mpls", "mpls 16", "mpls and mpls", "mpls 32 and mpls 16 and ip[1] = 0xb8", "not mpls", "ether proto 0x8847",
		"pppoed", "pppoes", "pppoes 0x27 and tcp port 80", "pppoes and ppp[0:2] = 0xc021", "ether proto 0x8864",
		"pppoes and ppp proto 0xc021", "ip6 protochain 6", "ip6 protochain 43", "ip6 proto 0",
	)
}

func realCapture(t *testing.T, name string) capture {
	var packets []Packet
	add := func(linkType layers.LinkType, data []byte, info gopacket.CaptureInfo) {
		packets = append(packets, packetOf(uint16(linkType), data, info.Length))
	}
	return newCapture(t, eachPacket(t, testenv.Read(t, testenv.Data(t, name)), add), packets)
}

func TestEverydayFiltersAgreeWithTcpdumpOnRealCaptures(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"netflix.pcap", "tls-browsing-v4v6.pcap", "web-browsing.pcap"} {
		c := realCapture(t, "captures/"+name)
		matched := 0
		for _, text := range []string{
			"port https or ssh or domain", "tcp dst port www", "len > 576", "igmp or pim or ah or rarp",
			"not (multicast or ip broadcast)", "ip6 multicast or ether[0] & 1 = 1", "ether proto 0x86dd",
			"ip[1] & 0xfc != 0", "ip[6] & 0x40 = 0", "icmp[icmptype] != icmp-echoreply",
			"tcp[tcpflags] & (tcp-syn|tcp-fin) != 0", "not tcp[((tcp[12] & 0xf0) >> 2):4] = 0x47455420",
			"tcp and ip[2:2] - ((ip[0]&0xf)<<2) - ((tcp[12]&0xf0)>>2) = 0 and ip",
		} {
			matched += c.agree(t, text)
		}
		if matched < len(c.packets) {
			t.Errorf("%s: only %d matches", name, matched)
		}
	}
}

func TestWirelessFiltersAgreeWithTcpdump(t *testing.T) {
	t.Parallel()
	const radiotap, address = "0000 0800 00000000", "02000000000"
	var packets []Packet
	for _, control := range []string{"8000", "4000", "b400", "c400", "d400", "0800", "0801", "8802", "0803", "4801"} {
		for _, first := range []string{address + "1", "ffffffffffff"} {
			data := unhex(radiotap + control + "0000" + first + address + "2" + address + "3 0000" + address + "4 0000")
			packets = append(packets, packetOf(decode.LinkRadiotap, data, len(data)))
		}
	}
	newCapture(t, layers.LinkTypeIEEE80211Radio, packets).agreeAndMatch(t,
		"type mgt", "wlan type data subtype qos-data", "subtype ack", "type 4 subtype 0xb0", "dir tods", "dir 3",
		"wlan src 2:0:0:0:0:2", "wlan src 2:0:0:0:0:3", "wlan host 2:0:0:0:0:4", "wlan dst 2:0:0:0:0:3",
		"wlan addr1 2:0:0:0:0:1", "wlan addr2 2:0:0:0:0:2", "wlan addr3 2:0:0:0:0:3", "wlan addr4 2:0:0:0:0:4",
		"broadcast", "multicast", "wlan[0] = 0x80", "radio[2] = 8",
	)
}

func TestOtherLinksAgreeWithTcpdump(t *testing.T) {
	t.Parallel()
	linkOf := func(linkType layers.LinkType, packets ...string) capture {
		var decoded []Packet
		for _, text := range packets {
			decoded = append(decoded, packetOf(uint16(linkType), unhex(text), 100))
		}
		return newCapture(t, linkType, decoded)
	}
	linkOf(layers.LinkTypeFDDI, "50"+macs+"aaaa03 000000 0800"+ipTCP, "50 ffffffffffff 020000000001 424203 0000000000").
		agreeAndMatch(t, "fddi src 2:0:0:0:0:2", "ether dst 2:0:0:0:0:1", "broadcast", "stp", "tcp[13] = 2")
	const cooked = "0001 0006 0200000000010000 0800" + ipTCP
	linkOf(layers.LinkTypeLinuxSLL, "0000"+cooked, "0002"+cooked, "0004"+cooked).
		agreeAndMatch(t, "inbound", "outbound", "link[0:2] = 2", "ip[9] = 6")
	linkOf(decode.LinkPPPD, "0003 0021"+ipTCP, "0103 0021"+ipTCP, "0103 c021 0901").
		agreeAndMatch(t, "inbound", "outbound and tcp", "ppp proto 0xc021")
}

func TestNamedNumbersAreTcpdumps(t *testing.T) {
	var equations []string
	for name, value := range namedNumbers {
		equations = append(equations, fmt.Sprint(name, " = ", value))
	}
	c := newCapture(t, layers.LinkTypeEthernet, []Packet{ethernet("0800" + ipTCP)})
	c.agreeAndMatch(t, strings.Join(equations, " and "))
}

func TestEveryPairOfOperatorsBindsAsInTcpdump(t *testing.T) {
	t.Parallel()
	p := ethernet("88b5 00 d7 0d 03 00 6e 05 02")
	c := newCapture(t, layers.LinkTypeEthernet, []Packet{p})
	for first := range operators {
		var equations []string
		for second := range operators {
			for _, form := range []string{
				"ether[15] %s ether[16] %s ether[17]", "- ether[19] %s ether[20] %s ether[21]",
			} {
				text := fmt.Sprintf(form, first, second)
				r := relationParser{scanner: scanner{tokens: splitSigns(tokenPattern.FindAllString(text, -1))}}
				ours, err := r.arithmetic(loosest)
				testenv.Must(t, err)
				p.rejected = false
				if value := ours.of(&p); !p.rejected {
					equations = append(equations, fmt.Sprint(text, " = ", value))
				}
			}
		}
		c.agreeAndMatch(t, strings.Join(equations, " and "))
	}
}

func TestServicesHaveTheirPortsAndProtocols(t *testing.T) {
	for name, want := range map[string]port{
		"http": {80, "tcp"}, "ntp": {123, "udp"}, "domain": {53, ""}, "vxlan": {4789, "udp"}, "stun": {3478, ""},
	} {
		if got, err := parsePort(name); got != want || err != nil {
			t.Errorf("%s is %v, %v", name, got, err)
		}
	}
	// Where IANA has the same name, it must have the same number.
	for _, services := range []map[string]uint16{tcpServices, udpServices, servicesOfBoth} {
		for name, number := range services {
			listed, ok := lowestPort(layers.TCPPortNames, name)
			if ok && listed != number && layers.TCPPortNames[layers.TCPPort(number)] != name {
				t.Errorf("%s is %d, but IANA has %d", name, number, listed)
			}
		}
	}
	check(t, ethernet("0800"+ipTCP), map[string]bool{
		"dst portrange ftp-data-http": true, "dst portrange ftp-data-ftp": false, "portrange 80": true,
	})
}

func TestAReadBeyondTheCaptureOrADivisionByZeroRejects(t *testing.T) {
	check(t, ethernet("0800"+ipTCP), map[string]bool{
		"tcp[19] = 0": true, "tcp[20] = 0": false, "not tcp[20] = 0": false, "not tcp[19:2] = 1": false,
		"tcp[20] = 0 or tcp": false, "tcp or tcp[20] = 0": true, "not udp[20] = 0": true,
		"not ip[0xffffffff] = 1": false, "not len / ip[6] = 1": false, "not len % ip[6] = 1": false,
	})
	cut := ethernet("0800" + strings.TrimSuffix(ipTCP, syn))
	check(t, cut, map[string]bool{"tcp": true, "not port 22": false, "not udp port 22": true})
}

func TestWhereFiltersDifferFromTcpdump(t *testing.T) {
	for _, shims := range []string{
		"8100 0005 0800", "8848 00010140", "8864 1100 0001 002a 0021", "8926 00000000 0800",
	} {
		check(t, ethernet(shims+ipTCP), map[string]bool{
			"tcp port 80 and tcp[13] = 2 and ip[1] = 0xb8": true, "ether proto 0x0800": true,
		})
	}
	check(t, ethernet("8100 0005 0800"+ipTCP), map[string]bool{"vlan 4 or vlan 5": true, "not vlan 4 and vlan 5": true})
	check(t, ethernet("8848 00010140"+ipTCP), map[string]bool{"mpls 16": true})
	check(t, ethernet("86dd 6000 0000 0010 00 40"+hosts6+"3a00 000000000000 8f00 0000 0000 0000"), map[string]bool{
		"icmp6[icmp6type] = icmp6-multicastlistenerreportv2": true, "ip6 proto 58": true,
	})
	check(t, ethernet("0800"+ipTCP), map[string]bool{
		"ip[0] + udp[0] > 0": false, "len-14 = ip[2:2]": true, "len/2 = 27": true, "len << 32 = 0": true,
		"inbound or outbound or ifindex 0 or type mgt": false,
	})

	cooked := func(packetType, destination string) Packet {
		ip := strings.Replace(ipTCP, "0a000002", destination, 1)
		return packetOf(decode.LinkSLL, unhex(packetType+"0001 0006 0200000000010000 0800"+ip), 100)
	}
	check(t, cooked("0000", "0a000002"), map[string]bool{"multicast": false, "ether src 2:0:0:0:0:1": true})
	check(t, cooked("0001", "0a0000ff"), map[string]bool{"broadcast": true, "multicast": true})
	check(t, cooked("0004", "e00000fb"), map[string]bool{"broadcast": false, "multicast": true})
}

func TestALaterFragmentHasPortsButNoTransportHeader(t *testing.T) {
	p := ethernet("0800" + ipTCP)
	p.Fragment = decode.LaterFragment
	p.TransportAt = 0
	check(t, p, map[string]bool{"tcp port 80": true, "ip[9] = 6": true, "tcp[0] >= 0": false, "not tcp[0] >= 0": true})
	p.NetworkAt = -1
	check(t, p, map[string]bool{"tcp port 80": true, "ip[0] >= 0": false, "not ip[0] >= 0": true})
}

func TestAnInterfaceIsChosenByItsName(t *testing.T) {
	pflog := "3d02 0000 656d30" + strings.Repeat("00", 57) + ipTCP
	p := packetOf(decode.LinkPFLog, unhex(pflog), 104)
	check(t, p, map[string]bool{"ifname em0": true, "on em": false, fmt.Sprint("ifindex ", p.Interface): true})
	p = ethernet("0800" + ipTCP)
	p.Device = "eth0.5"
	check(t, p, map[string]bool{"ifname eth0.5": true, "ifname eth0": false})
}

// mistakes gives a part of the message for each.
var mistakes = map[string]string{
	"ether":                   "host, src, dst",
	"ether host 2:0:0:0:1":    "no Ethernet address",
	"ether net 10":            "cannot stand before net",
	"ip6 broadcast":           "cannot stand before broadcast",
	"udp port http":           "service of tcp",
	"port htp":                `"htp" is no port or known service`,
	"portrange 1-70000":       `"70000"`,
	"ip proto tpc":            `"tpc"`,
	"tpc":                     `"tpc" is no word`,
	"geneve":                  "--inner",
	"mpls 2000000":            "1048575",
	"type beacon":             "ctl, data",
	"addr1 2:0:0:0:0:1":       "wlan addr1",
	"tcp[13] & 2":             "a comparison",
	"tcp[13] & 2 and udp":     `"and" stands where a comparison`,
	"tcp[13 = 2":              "closing bracket",
	"tcp[13:3] = 2":           "1, 2 or 4",
	"tcp[tcpflags] = tcp-sin": `"tcp-sin"`,
	"esp[0] = 1":              `"esp" cannot be read`,
	"len / (2 - 2) = 1":       "divides by zero",
	"len > 4294967296":        "4294967295",
	"1 < len < 5":             `"<" stands where`,
	"len >":                   "ends where",

	"len > " + strings.Repeat("-", 200) + "1": "nested deeper",
}

func TestMistakesAreRefusedByTheirCause(t *testing.T) {
	for text, want := range mistakes {
		_, err := Parse(text)
		testenv.Says(t, err, want)
	}
}

// A filter and its opposite never both match. Both fail only where a test has rejected the packet.
func FuzzParse(f *testing.F) {
	for _, text := range slices.Sorted(maps.Keys(mistakes)) {
		f.Add(text, uint16(decode.LinkEthernet), unhex(macs+"0800"+ipTCP))
	}
	f.Add("vlan and mpls 16 or tcp[ip[0]:2] % len > 1 or stp", uint16(decode.LinkRaw), unhex(ipTCP))
	f.Add("wlan addr4 2:0:0:0:0:1 or broadcast or pppoes and ppp[0] = 1", uint16(decode.LinkWireless), unhex("0803"))
	f.Fuzz(func(t *testing.T, text string, linkType uint16, data []byte) {
		match, err := Parse(text)
		opposite, oppositeErr := Parse("not (" + text + ")")
		if err != nil || oppositeErr != nil {
			return
		}
		p := packetOf(linkType, slices.Clip(data), len(data))
		if matches, differs := match(&p), opposite(&p); matches && differs || !matches && !differs && !p.rejected {
			t.Errorf("%q gives %v, and so does its opposite", text, matches)
		}
	})
}
