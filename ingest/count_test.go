package ingest_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/ingest"
)

func sizesOf(t *testing.T, capture []byte, options ingest.Options) (sizes []int32) {
	t.Helper()
	for _, p := range read(t, capture, options).packets {
		sizes = append(sizes, p.Bytes)
	}
	return sizes
}

func TestEachWayToCount(t *testing.T) {
	recorded := func(wire int, f frame) frame {
		f.wire = wire
		return f
	}
	ack := datagram{from: call.from, to: call.to, length: 40}
	arp := frame{data: unhex(macs + "0806" + "0001 0800 0604 0001"), wire: 100}
	cookedARP := frame{data: unhex("0000 0001 0006 0200000000010000 0806 0001 0800 0604 0001"), wire: 44}
	radiotap := "0000 3800 00000000" + fmt.Sprintf("%096d", 0) + wlanData
	const withChecksum = 0x24000001
	inPcapng := func(options []byte, f frame) []byte {
		return slices.Concat(sectionBlock(), interfaceBlock(1, options), packetBlocks(f))
	}
	offloaded := frame{data: unhex(macs + "0800" + ipUDP), wire: 518}
	// Two subframes hold 200 B of IP each, and only the start of the first is captured.
	aggregate := under("8801 0000"+macs+"020000000003 0000 8000"+macs+"00d0 aaaa03000000 0800", call, 0)
	aggregate.wire = 26 + 224 + 222
	flagged := arp
	flagged.options = option(2, words(4<<5))
	for name, c := range map[string]struct {
		capture []byte
		want    string // as a frame, as IP, and on Ethernet
	}{
		"Ethernet":          {timedPcap(1, under(ethernetForth, call, 0)), "[214 200 238]"},
		"not yet padded":    {timedPcap(1, under(ethernetForth, ack, 0)), "[54 40 84]"},
		"padded":            {timedPcap(1, recorded(60, under(ethernetForth, ack, 0))), "[60 40 84]"},
		"with a checksum":   {timedPcap(1, recorded(218, under(ethernetForth, call, 0))), "[218 200 238]"},
		"its length lost":   {timedPcap(1, recorded(62, under(ethernetForth, call, 0))), "[62 200 238]"},
		"tagged":            {timedPcap(1, under(macs+"8100 0005 0800", call, 0)), "[218 200 242]"},
		"raw":               {timedPcap(101, under("", call, 0)), "[200 200 238]"},
		"cooked":            {timedPcap(276, under(sll2InAt2, call, 0)), "[220 200 238]"},
		"cooked and tagged": {timedPcap(113, under(sllIn[:len(sllIn)-4]+"8100 0005 0800", call, 0)), "[220 200 242]"},
		"radiotap":          {timedPcap(127, under(radiotap, call, 0)), "[288 200 238]"},
		"an aggregate":      {timedPcap(105, aggregate), "[472 400 438]"},
		"ARP":               {timedPcap(1, arp), "[100 100 124]"},
		"cooked ARP":        {timedPcap(113, cookedARP), "[44 28 84]"},
		"ARP, pcap's flag":  {timedPcap(withChecksum, arp), "[100 96 120]"},
		"if_fcslen, bytes":  {inPcapng(option(13, []byte{4}), arp), "[100 96 120]"},
		"if_fcslen, bits":   {inPcapng(option(13, []byte{32}), arp), "[100 96 120]"},
		"a packet's flags":  {inPcapng(nil, flagged), "[100 96 120]"},
		"no stated length":  {timedPcap(withChecksum, offloaded), "[518 500 538]"},
	} {
		var got []int32
		for _, count := range []ingest.Count{ingest.CountFrame, ingest.CountIP, ingest.CountEthernet} {
			got = append(got, sizesOf(t, c.capture, ingest.Options{Count: count})...)
		}
		same(t, name, fmt.Sprint(got), c.want)
		plain := read(t, c.capture, ingest.Options{})
		same(t, name+" gets a warning", plain.warnsOf("--count"), name == "its length lost" || name == "radiotap")
		same(t, name+", as IP", fmt.Sprint(read(t, c.capture, ingest.Options{Count: ingest.CountIP}).Warnings()), "[]")
	}
}

func TestSegmentsAreCountedInTheSameWay(t *testing.T) {
	large := call
	large.length = 28 + 1472 + 2
	capture := timedPcap(113, under(sllOut, large, 0))
	for count, want := range map[ingest.Count]string{"frame": "[1516 46]", "ip": "[1500 30]", "ethernet": "[1538 84]"} {
		same(t, string(count), fmt.Sprint(sizesOf(t, capture, ingest.Options{Count: count, Split: true})), want)
	}
}

func TestEachSegmentInATunnelRepeatsAllHeaders(t *testing.T) {
	tcp := "4500 0000 0001 0000 4006 0000 0a000001 0a000002 03e8 07d0 00000000 00000000 5010 0000 0000 0000"
	vxlan := fmt.Sprintf(tunnel, "11") + "c000 12b5 0000 0000 08000000 00000100"
	data := unhex(macs + "0800" + vxlan + macs + "0800" + tcp)
	capture := timedPcap(1, frame{data: data, wire: len(data) + 10*1410})
	for _, inner := range []bool{true, false} {
		got := sizesOf(t, capture, ingest.Options{Split: true, Inner: inner})
		same(t, "segments", fmt.Sprint(got), fmt.Sprint(slices.Repeat([]int32{1514}, 10)))
	}
}
