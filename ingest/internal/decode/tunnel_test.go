package decode_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

const (
	gre     = 47
	client  = 50000 // a port
	erspan3 = "1000 22eb 00000001 2000 0001 00000000 0000"
)

// openTunnels are Ethernet frames. Each name starts with that of the outer tunnel.
var openTunnels = []struct{ name, packet string }{
	{"IP-in-IP", inIP(41, udp6)},
	{"GRE", inIP(gre, "2000 6558 00000001"+frame)},
	{"GRE of PPTP", inIP(gre, "3081 880b 0022 0001 00000001 00000001 0021"+udp4)},
	{"GRE in UDP", inUDP(client, 4754, "0000 0800"+udp4)},
	{"ERSPAN I", inIP(gre, "0000 88be"+frame)},
	{"ERSPAN II", inIP(gre, "1000 88be 00000001 1000 0001 00000000"+frame)},
	{"ERSPAN III", inIP(gre, erspan3+"0000"+frame)},
	{"ERSPAN III with a subheader", inIP(gre, erspan3+"0001 0c000000 00000000"+frame)},
	{"EtherIP", inIP(97, "3000"+frame)},
	{"MPLS-in-IP", inIP(137, "00010140"+udp4)},
	{"MPLS-in-IP over UDP", inUDP(client, 6635, "00010140"+udp4)},
	{"VXLAN from a low port", inUDP(53, 4789, "08000000 00000100"+frame)},
	{"VXLAN with a group policy", inUDP(client, 4789, "88000005 00000100"+frame)},
	{"VXLAN-GPE", inUDP(client, 4790, "0c000001 00000100"+udp4)},
	{"Geneve", inUDP(client, 6081, "0000 6558 00000100"+frame)},
	{"Geneve of IP", inUDP(client, 6081, "0000 86dd 00000100"+udp6)},
	{"Geneve with long options", inUDP(client, 6081,
		"3f00 6558 00000100 ffff011f"+zeros(124)+"ffff021e"+zeros(120)+frame)},
	{"Geneve around ERSPAN", inUDP(client, 6081, "0000 6558 00000100"+inIP(gre, "0000 88be"+frame))},
	{"GTP-U", inUDP(2152, client, "30ff 0020 00000001"+udp4)},
	{"TZSP", inUDP(client, 37008, "01 00 0001 01"+frame)},
	{"TZSP of 802.11, with tags", inUDP(client, 37008, "01 00 0012 00 0a01c4 120106 01"+wlanFrame)},
	{"Teredo", inUDP(client, 3544, udp6)},
	{"Teredo with indicators", inUDP(3544, client, "0001 0201 aabb cc"+zeros(9)+"0000 3caf 3ffffdfe"+udp6)},
	{"Teredo through a relay", inUDP(client, client+1, udp6)},
	{"CAPWAP", inUDP(client, 5247, "00100200 00000000"+frame)},
	{"CAPWAP of Cisco's 802.11", inUDP(5247, client, "00200320 00000000 04 c4200000 000000 0108"+wlanFrame[4:])},
}

func TestTunnelsAreNamedAndOpened(t *testing.T) {
	for _, c := range openTunnels {
		r := record{1, unhex(c.packet)}
		h := r.headers()
		link := h.Link
		name, _, _ := strings.Cut(c.name, " ")
		same(t, c.name, h.Tunnel(r.data), name)
		same(t, c.name+" can be opened", decode.Opens(name), true)
		h.Unwrap(r.data)
		same(t, c.name, innermost(&h), wantInnermost(c.packet))
		same(t, c.name+": what stays closed", h.Tunnel(r.data), "")
		same(t, c.name+": the link", h.Link, link)
	}
}

func TestTunnelsAreOpenedAsTsharkDoes(t *testing.T) {
	var records []record
	for _, c := range openTunnels {
		records = append(records, record{1, unhex(c.packet)})
	}
	options := []string{"--enable-heuristic", "teredo_udp", "--disable-protocol", "dns"}
	for i, row := range tsharkFields(t, records, options, "udp.srcport", "udp.dstport") {
		h := records[i].headers()
		h.Unwrap(records[i].data)
		same(t, openTunnels[i].name, fmt.Sprint(h.SourcePort, h.DestinationPort), row[0]+" "+row[1])
	}
}

func TestTunnelsThatTsharkLeavesClosed(t *testing.T) {
	for name, packet := range map[string]string{
		"ERSPAN III of IP":                inIP(gre, erspan3+"0800"+udp4),
		"CAPWAP of the standard's 802.11": inUDP(client, 5247, "00100300 00000000"+wlanFrame),
	} {
		r := record{1, unhex(packet)}
		h := r.headers()
		h.Unwrap(r.data)
		same(t, name, innermost(&h), wantInnermost(packet))
	}
}

func TestWhatStaysClosedIsNamed(t *testing.T) {
	wireGuard := "04000000 11223344 0100000000000000" + strings.Repeat("5a", 32)
	for _, c := range []struct {
		name, packet string
		opens        bool
	}{
		{"ESP", inIP(50, "00001000 00000001"+zeros(16)), false},
		{"ESP", inUDP(4500, 4500, "00001000 00000001"+zeros(16)), false},
		{"L2TP", inUDP(1701, 1701, "0002 0001 0001 ff03 0021"+udp4), false},
		{"WireGuard", inUDP(51820, client, wireGuard), false},
		{"WireGuard", inUDP(client, 41641, wireGuard), false},
		{"OpenVPN", inUDP(1194, client, "48000001"+zeros(20)), false},
		{"CAPWAP", inUDP(client, 5247, "01000000 17feff 0001"+zeros(20)), true},
		{"CAPWAP", inUDP(client, 5247, "001002c0 0001 05a0"+frame), true}, // a later fragment
		{"VXLAN", inUDP(client, 4789, "08000000 00000100"+macs+"0806"+zeros(28)), true},
		{"VXLAN", inUDP(client, 4789, "08000000 00000100"+frame)[:len(inUDP(client, 4789, ""))], true},
		{"GRE", inIP(gre, "0000 8200"+wlanFrame), true},
		{"", inUDP(4500, 4500, "ff"), false},                    // keeps a translated port open
		{"", inUDP(4500, 4500, zeros(4)+wireGuard), false},      // the key exchange
		{"", inUDP(2152, 2152, "3201 0004"+zeros(8)), false},    // an echo request
		{"", inUDP(4789, 53, "08000000 00000100"+frame), false}, // Only VXLAN's destination port counts.
	} {
		r := record{1, unhex(c.packet)}
		h := r.headers()
		outer := h
		h.Unwrap(r.data)
		same(t, c.packet, h, outer)
		same(t, c.packet, h.Tunnel(r.data), c.name)
		same(t, c.name+" can be opened", decode.Opens(c.name), c.opens)
	}
}

func TestAClientThatIsGivenATunnelsPortIsNoTunnel(t *testing.T) {
	const question = "0001 0000 0000 0000 076578616d706c65 03636f6d 00 0001 0001"
	for _, port := range []int{1194, 1701, 2152, 3544, 4500, 4754, 4789, 4790, 5247, 6081, 6635, 8472, 37008, 51820} {
		for name, packet := range map[string]string{
			"a DNS query": inUDP(port, 53, "1a2b 0100"+question),
			"its answer":  inUDP(53, port, "1a2b 8180"+question),
			"QUIC":        inUDP(port, 443, "4d"+strings.Repeat("c3a7", 40)),
			"its reply":   inUDP(443, port, "4d"+strings.Repeat("c3a7", 40)),
			"RTP":         inUDP(port, 16384, "8000 0001 000000a0 12345678"+strings.Repeat("d5", 160)),
			"zeros":       inUDP(port, 5001, zeros(100)),
		} {
			whole := unhex(packet)
			for _, data := range [][]byte{whole, whole[:42], whole[:54]} {
				h := record{1, data}.headers()
				same(t, fmt.Sprintf("%s, port %d, %d B", name, port, len(data)), h.Tunnel(data), "")
			}
		}
	}
}

// allCases returns the packets of all links and tunnels.
func allCases() (records []record) {
	for _, c := range linkCases {
		records = append(records, record{c.linkType, unhex(c.packet)})
	}
	for _, c := range openTunnels {
		records = append(records, record{1, unhex(c.packet)})
	}
	return records
}

// A reader's buffer goes on behind a cut packet, and here it even holds the missing bytes. They must not be used.
func TestACutPacketGivesItsPortsOnlyIfTheyWereCaptured(t *testing.T) {
	for _, r := range allCases() {
		whole := r.headers()
		whole.Unwrap(r.data)
		for size := range len(r.data) {
			h := record{r.linkType, r.data[:size]}.headers()
			h.Unwrap(r.data[:size])
			what := fmt.Sprintf("%d B of %x", size, r.data)
			same(t, what, innermost(&h) == innermost(&whole), size >= int(whole.TransportAt)+4)
			same(t, what+": a wrong offset", h.FrameAt > whole.FrameAt || h.NetworkAt > whole.NetworkAt, false)
		}
	}
}

// checkOffsets calls all that reads a packet, and wants its offsets to be in order.
func checkOffsets(t *testing.T, linkType uint16, data []byte) {
	data = slices.Clip(data)
	h := record{linkType, data}.headers()
	h.Unwrap(data)
	h.Tunnel(data)
	h.Addresses(data)
	h.InterfaceName(data)
	h.Label(data, 1)
	h.PPPoE(data)
	h.FurtherPackets(data, int32(len(data)))
	h.Carries(43, data)
	if h.FrameAt < 0 || h.IsIP() && (h.NetworkAt < h.FrameAt || int(h.NetworkAt)+20 > len(data)) {
		t.Errorf("link type %d, %x: %+v", linkType, data, h)
	}
}

func TestDamagedPacketsKeepTheirOffsetsInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, r := range allCases() {
		for range 1000 {
			data := slices.Clone(r.data[:len(r.data)-random.IntN(len(r.data))*random.IntN(2)])
			for range 3 {
				data[random.IntN(len(data))] = byte(random.Uint32())
			}
			checkOffsets(t, r.linkType, data)
		}
	}
}

func FuzzLayers(f *testing.F) {
	for _, r := range allCases() {
		f.Add(r.linkType, r.data)
	}
	f.Fuzz(checkOffsets)
}
