package decode_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// The pseudo-headers that several cases share.
var (
	radiotap = "0000 0900 02000000 10"
	avs      = "80211001 00000040" + zeros(56)
	prism    = "44000000 90000000" + zeros(16) + strings.Repeat("44000100 0000 0400 00000000", 10)
)

const (
	nflogIn      = "0800 0400 00000002"
	nflogOut     = "0800 0500 00000003"
	nflogPayload = "2400 0900" + udp4
)

func nflog(hook string) string { return "02 00 0001 0800 0100 0800" + hook + "00 0600 0a00 7800 0000" }

func pktap(linkType, flags string) string {
	return "6c000000 01000000" + linkType + "000000 656e30" + zeros(21) + flags + "000000" + zeros(68)
}

func pflog(size, padded int, direction string) string {
	return fmt.Sprintf("%02x 02 0000 656d30", size) + zeros(53) + direction + zeros(padded-61)
}

// linkCases give what is to be found in the pseudo-headers, as describeLink spells it.
var linkCases = []struct {
	name     string
	linkType uint16
	packet   string
	link     string
	// tshark 4.0 reads these only on macOS, only in a file of their byte order, wrongly, or not at all.
	notForTshark bool
}{
	{name: "Ethernet", linkType: 1, packet: frame + zeros(14), link: "0 Ethernet"},
	{name: "VN-Tag", linkType: 1, packet: macs + "8926 80010002 8100 0005 0800" + udp4, link: "0 Ethernet"},
	{name: "E-Tag", linkType: 1, packet: macs + "893f 000000010000 86dd" + udp6, link: "0 Ethernet"},
	{name: "PBB", linkType: 1, packet: macs + "88a8 0005 88e7 00000100" + frame, link: "0 Ethernet"},
	{name: "FabricPath", linkType: 1, packet: macs + "8903 0060" + frame + "00000000", link: "0 Ethernet"},
	{name: "FDDI", linkType: 10, packet: "54" + macs + snapIPv4 + udp4, link: "0"},
	{name: "loopback", linkType: 0, packet: "02000000" + udp4, link: "4"},
	{name: "raw", linkType: 101, packet: udp6, link: "0"},
	{name: "SLL", linkType: 113, packet: "0004 0001 0006 0200000000010000 0800" + udp4, link: "16 out"},
	{name: "SLL2", linkType: 276, packet: "0800 0000 00000007 0001 00 06" + zeros(8) + udp4, link: "20 in #7"},

	{name: "NFLOG in", linkType: 239, packet: nflog("01") + nflogIn + nflogPayload, link: "32 in #2"},
	{name: "NFLOG forwarded", linkType: 239, packet: nflog("02") + nflogIn + nflogOut + nflogPayload,
		link: "40 out #3"},
	{name: "NFLOG without devices", linkType: 239, packet: nflog("03") + nflogPayload, link: "24 out"},
	{name: "NFLOG of a bridge", linkType: 239, packet: "07 00 0001 0800 0100 86dd0000 3800 0900" + udp6, link: "16"},
	{name: "NFLOG, big-endian", linkType: 239, packet: "02 00 0001 0008 0004 00000002 0024 0009" + udp4,
		link: "16 in #2", notForTshark: true},

	{name: "PKTAP", linkType: 258, packet: pktap("01", "02") + frame, link: "108 Ethernet out en0"},
	{name: "PKTAP of a VPN", linkType: 258, packet: pktap("00", "01") + "02000000" + udp4, link: "112 in en0"},
	{name: "PKTAP by macOS's number", linkType: 149, packet: pktap("0c", "01") + udp4, link: "108 in en0",
		notForTshark: true},
	{name: "PKTAP 2", linkType: 258, packet: "2c 00 00 28 00 00 0100" + zeros(28) + "01000800 656e3100" + frame,
		link: "44 Ethernet in en1", notForTshark: true},
	{name: "pflog of FreeBSD", linkType: 117, packet: pflog(61, 64, "01") + udp4, link: "64 in em0"},
	{name: "pflog of OpenBSD", linkType: 117, packet: pflog(100, 100, "02") + udp4, link: "100 out em0"},

	{name: "PPI", linkType: 192, packet: "0000 0800 01000000" + frame, link: "8 Ethernet"},
	{name: "PPI of 802.11", linkType: 192,
		packet: "0000 2000 69000000 0200 1400" + zeros(8) + "0100" + zeros(10) + wlanFrame + zeros(4),
		link:   "32 checksum"},
	{name: "PPI of merged ports", linkType: 192,
		packet: "0000 1c00 01000000 0800 0400 05000000 0900 0800 01000000 00000000" + frame + zeros(18),
		link:   "28 Ethernet checksum #5"},
	{name: "PPI, aligned", linkType: 192,
		packet: "0001 1800 01000000 3075 0100 ff000000 0800 0400 05000000" + frame, link: "24 Ethernet #5",
		notForTshark: true},
	{name: "radiotap", linkType: 127, packet: radiotap + wlanFrame + zeros(4), link: "9 checksum"},
	{name: "Prism", linkType: 119, packet: prism + wlanFrame, link: "144"},
	{name: "AVS", linkType: 163, packet: avs + wlanFrame, link: "64"},
	{name: "AVS as Prism", linkType: 119, packet: avs + wlanFrame, link: "64"},

	{name: "PPP, sent", linkType: 204, packet: "01 ff03 0021" + udp4, link: "1 out"},
	{name: "HDLC, received", linkType: 205, packet: "00 0f00 0800" + udp4, link: "1 in", notForTshark: true},
	{name: "pppd", linkType: 166, packet: "0103 0021" + udp4, link: "0 out", notForTshark: true},
}

// describeLink gives the size of the pseudo-headers, and what they say.
func describeLink(link *decode.Link, data []byte) string {
	text := fmt.Sprint(link.FrameAt)
	if link.IsEthernet {
		text += " Ethernet"
	}
	if link.Checksum == 4 {
		text += " checksum"
	}
	text += map[decode.Direction]string{decode.Inbound: " in", decode.Outbound: " out"}[link.Direction]
	if name := link.InterfaceName(data); len(name) > 0 && link.HasInterface {
		text += " " + string(name)
	} else if link.HasInterface {
		text += fmt.Sprint(" #", link.Interface)
	}
	return text
}

func TestEachLinkGivesItsPacketAndItsPseudoHeader(t *testing.T) {
	for _, c := range linkCases {
		r := record{c.linkType, unhex(c.packet)}
		h := r.headers()
		same(t, c.name, innermost(&h), wantInnermost(c.packet))
		same(t, c.name, describeLink(&h.Link, r.data), c.link)
		same(t, c.name+" is unnamed", strings.HasPrefix(decode.LinkName(c.linkType), "link type"), false)
	}
}

func TestLinksAreReadAsTsharkDoes(t *testing.T) {
	var names []string
	var records []record
	for _, c := range linkCases {
		if !c.notForTshark {
			names = append(names, c.name)
			records = append(records, record{c.linkType, unhex(c.packet)})
		}
	}
	fields := []string{
		"udp.srcport", "udp.dstport", "pktap.ifname", "pflog.ifname",
		"sll.ifindex", "ppi.aggregation_extension.interface_id", "nflog.ifindex_indev", "nflog.ifindex_outdev",
	}
	for i, row := range tsharkFields(t, records, nil, fields...) {
		h := records[i].headers()
		same(t, names[i]+": ports", fmt.Sprint(h.SourcePort, h.DestinationPort), row[0]+" "+row[1])
		theirs := ""
		for _, cell := range row[2:] {
			if cell != "" {
				theirs = cell
			}
		}
		ours := string(h.InterfaceName(records[i].data))
		if ours == "" && h.HasInterface {
			ours = fmt.Sprint(h.Interface)
		}
		same(t, names[i]+": interface", ours, theirs)
	}
}

func TestALinkTypeIsNamedIfItIsKnown(t *testing.T) {
	for linkType := range uint16(400) {
		var h decode.Headers
		unnamed := decode.LinkName(linkType) == fmt.Sprint("link type ", linkType)
		same(t, decode.LinkName(linkType), h.Packet(linkType, nil), !unnamed)
	}
}

func TestInterfacesWithOtherNamesHaveOtherNumbers(t *testing.T) {
	first := record{258, unhex(pktap("01", "02") + frame)}.headers()
	again := record{149, unhex(pktap("01", "01") + frame)}.headers()
	other := record{258, unhex(strings.Replace(pktap("01", "02"), "656e30", "656e31", 1) + frame)}.headers()
	same(t, "the same name", again.Interface, first.Interface)
	same(t, "another name", other.Interface != first.Interface, true)
}

func TestAnAggregateGivesTheLengthsOfAllItsPackets(t *testing.T) {
	subframe := macs + "0028" + snapIPv4 + udp4
	last := macs + "003c aaaa03 000000 86dd" + udp6
	header := radiotap + "8801 0000" + macs + "020000000003 0000 8000"
	r := record{127, unhex(header + subframe + "0000" + subframe + "0000" + last + zeros(4))}
	h := r.headers()
	same(t, "the first", h.Length, 32)
	same(t, "the others", h.FurtherPackets(r.data, int32(len(r.data))), 32+52)
	same(t, "tshark's last", tsharkFields(t, []record{r}, nil, "ipv6.plen")[0][0], "12")
}

func TestAnEmptyIPv6PacketHasALength(t *testing.T) {
	for nextHeader, want := range map[string]int32{"3b": 40, "06": 0} {
		packet := macs + "86dd 6000 0000 0000" + nextHeader + "40" + zeros(32+6)
		same(t, nextHeader, record{1, unhex(packet)}.headers().Length, want)
	}
}
