package ingest_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

var filters = []string{
	"tcp", "udp", "icmp", "ip", "ip6", "arp", "ip proto 17", `proto \tcp`, "ip6 proto 6",
	"tcp port 80", "port 80 or 443", "tcp dst port (80 or 8080)", "src port 53 or dst port 53 and udp",
	"udp and portrange 16384-32767", "dst portrange 1-1023", "src and dst portrange 1024-65535",
	"not tcp and not udp", "!(tcp || udp) && greater 70", "less 64",
	"net 192.168", "src net 10.0.0.0/8 and not dst net 10.0.0.0 mask 255.0.0.0", "src or dst net 192.168.0.0/16",
	"host 10.0.0.6 or 192.168.1.7", "src 127.0.0.1", "net 2000::/3", "dst host ff02::fb",
}

func matching(t *testing.T, capture []byte, filter string) (matched traces.Count) {
	t.Helper()
	c := read(t, capture, ingest.Options{Classes: []ingest.Class{{Name: "it", Filter: filter}}})
	for flow, count := range c.census().Flows {
		if c.Flows()[flow] == "it" {
			matched = count
		}
	}
	return matched
}

func tcpdumpMatches(t *testing.T, path, filter string) traces.Count {
	t.Helper()
	// The addition matches nothing. It keeps tcpdump from refusing a filter that cannot match on this kind of link.
	matches := testenv.Output(t, "tcpdump", "-r", path, "-w", "-", "("+filter+") or greater 1000000")
	return read(t, matches, ingest.Options{}).census().Count
}

func agreesWithTcpdump(t *testing.T, path string, filters ...string) {
	t.Helper()
	capture := testenv.Read(t, path)
	for _, filter := range filters {
		want := tcpdumpMatches(t, path, filter)
		same(t, filepath.Base(path)+": "+filter, matching(t, capture, filter), want)
	}
}

func TestFiltersAgreeWithTcpdump(t *testing.T) { agreesWithTcpdump(t, ownCapture, filters...) }

func TestFiltersAgreeWithTcpdumpOnRealCaptures(t *testing.T) {
	paths, _ := filepath.Glob(testenv.Data(t, "captures") + "/*.pcap")
	same(t, "captures", len(paths), 5)
	for _, path := range paths {
		agreesWithTcpdump(t, path, filters...)
	}
	agreesWithTcpdump(t, testenv.Data(t, "capture-formats/vlan.pcap"),
		"vlan", "vlan 32", "vlan 32 and tcp port 6000", "not vlan")
	agreesWithTcpdump(t, testenv.Data(t, "capture-formats/qinq.pcap"),
		"vlan and vlan", "vlan and vlan and icmp", "vlan 3 and vlan 10")
	wan := testenv.Read(t, testenv.Data(t, "captures/wan-2000-headers.pcap"))
	same(t, "web", matching(t, wan, "tcp port 80"), traces.Count{Packets: 19297, Bytes: 4811730})
	same(t, "udp", matching(t, wan, "udp"), traces.Count{Packets: 3579, Bytes: 265652})
}

func TestDSCPAgreesWithTcpdumpsOffsets(t *testing.T) {
	want := tcpdumpMatches(t, ownCapture, "ip[1] >> 2 = 46")
	for _, filter := range []string{"dscp 46", "dscp ef", "dscp 0x2e or af11"} {
		same(t, filter, matching(t, testenv.Read(t, ownCapture), filter), want)
	}
}

func TestDirectionsInterfacesAndEthernetAddresses(t *testing.T) {
	sll2 := func(index, packetType string) []byte {
		return unhex("0800 0000" + index + "0001" + packetType + "06 0200000000010000" + ipUDP)
	}
	cooked := pcapOf(276, sll2("00000002", "00"), sll2("00000003", "04"), sll2("00000003", "04"))
	for filter, want := range map[string]int64{
		"inbound": 1, "outbound": 2, "ifindex 2": 1, "ifindex 3 and inbound": 0,
	} {
		same(t, filter, matching(t, cooked, filter).Packets, want)
	}
	ethernet := pcapOf(1, unhex(macs+"0800"+ipUDP))
	for filter, want := range map[string]int64{
		"ether src 02:00:00:00:00:02": 1, "ether dst 02:00:00:00:00:02": 0, "ether host 02:00:00:00:00:01": 1,
	} {
		same(t, filter, matching(t, ethernet, filter).Packets, want)
	}
}

func TestTheFirstMatchingClassWins(t *testing.T) {
	capture := pcapOf(1, unhex(macs+"0800"+ipUDP), unhex(macs+"0806"))
	classes := []ingest.Class{{"web", "port 80"}, {"first", "udp"}, {"second", "port 1000"}}
	alone := read(t, capture, ingest.Options{Classes: classes})
	same(t, "flows", fmt.Sprint(alone.names()), "[first other]")
	withKey := read(t, capture, ingest.Options{Classes: classes, By: ingest.ByProtocol})
	same(t, "with a key", fmt.Sprint(withKey.names()), "[first arp]")
}

func TestAWrongFilterIsRefusedByItsCause(t *testing.T) {
	for filter, want := range map[string]string{
		"host example":   `"example"`,
		"port 70000":     "65535",
		"net 0 mask":     "no IP address",
		"(tcp":           "closing parenthesis",
		"":               "empty",
		"net 10.0.0.1/8": "outside its mask",

		strings.Repeat("(", 200) + "tcp": "nested deeper",
		strings.Repeat("tcp or ", 10000): "longer than",
	} {
		testenv.Says(t, ingest.Class{Name: "x", Filter: filter}.Check(), want)
	}
}
