package ingest_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// Pieces of packets, in hexadecimal.
const (
	macs     = "020000000001 020000000002"
	udp      = "03e8 07d0 0008 0000"
	ipUDP    = "45b8 0000 0001 0000 4011 0000 0a000001 0a000002" + udp
	ipv6Head = "6000 0000 0000 %s 40 20010db8000000000000000000000001 20010db8000000000000000000000002"
	tunnel   = "4500 0000 0001 0000 40%s 0000 c0000201 c0000202"
	flow4    = "udp 10.0.0.1:1000 > 10.0.0.2:2000"
	flow6    = "udp [2001:db8::1]:1000 > [2001:db8::2]:2000"
	wlanData = "0801 0000" + macs + "020000000003 0000 aaaa03000000 0800"
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

var linkCases = []struct {
	linkType     uint32
	packet, want string
}{
	{1, macs + "0800" + ipUDP, flow4},
	{1, macs + "88a8 0005 8100 0006 0800" + ipUDP, flow4},
	{1, macs + "8847 00010040 00020140" + ipUDP, flow4},
	{1, macs + "8864 1100 0001 001e 0021" + ipUDP, flow4},
	{1, macs + "86dd" + fmt.Sprintf(ipv6Head, "00") + "3c00 000000000000 1100 000000000000" + udp, flow6},
	{1, macs + "0806 0001 0800 0604 0001", "arp"},
	{1, macs + "0800 4500", "undecoded"},
	{0, "02000000" + ipUDP, flow4},
	{0, "0000001e" + fmt.Sprintf(ipv6Head, "11") + udp, flow6},
	{108, "00000002" + ipUDP, flow4},
	{9, "ff03 0021" + ipUDP, flow4},
	{9, "ff03 c021 0101", "ppp"},
	{104, "0f00 0800" + ipUDP, flow4},
	{12, ipUDP, flow4},
	{14, ipUDP, flow4},
	{101, ipUDP, flow4},
	{228, ipUDP, flow4},
	{229, fmt.Sprintf(ipv6Head, "11") + udp, flow6},
	{113, "0000 0001 0006 0200000000010000 0800" + ipUDP, flow4},
	{276, "0800 0000 00000001 0001 00 06 0200000000010000" + ipUDP, flow4},
	{105, wlanData + ipUDP, flow4},
	{127, "0000 0800 00000000" + wlanData + ipUDP, flow4},
	{105, "8000 0000" + macs + "020000000003 0000", "wlan"},
	{4242, ipUDP, "undecoded"},
}

func TestLinkTypes(t *testing.T) {
	for _, c := range linkCases {
		packet := unhex(c.packet)
		got := read(t, pcapOf(c.linkType, packet), ingest.Options{})
		same(t, c.packet, got.String(), fmt.Sprintf("0 %s %d", c.want, len(packet)))
	}
}

func TestKeys(t *testing.T) {
	capture := pcapOf(1, unhex(macs+"8100 0020 0800"+ipUDP))
	for by, want := range map[ingest.Key]string{
		"conversation": "udp 10.0.0.1:1000 <> 10.0.0.2:2000", "src": "10.0.0.1", "dst": "10.0.0.2",
		"pair": "10.0.0.1 > 10.0.0.2", "port": "udp/1000", "proto": "udp", "dscp": "ef", "vlan": "vlan-32",
		"file": "file",
	} {
		same(t, string(by), read(t, capture, ingest.Options{By: by}).names()[0], want)
	}
}

func TestBothDirectionsAreOneConversationWithTheLowerEndFirst(t *testing.T) {
	reply := "4500 0000 0001 0000 4011 0000 0a000002 0a000001 07d0 03e8 0008 0000"
	c := read(t, pcapOf(101, unhex(reply), unhex(ipUDP)), ingest.Options{By: ingest.ByConversation})
	same(t, "flows", fmt.Sprint(c.Flows()), "[udp 10.0.0.1:1000 <> 10.0.0.2:2000]")
}

// With this many flows, some are sure to meet in the hash table.
func TestFlowsThatDifferInOneFieldStayApart(t *testing.T) {
	const flows = 2000
	for field, at := range map[string]int{"source": 14, "destination": 18, "source port": 20, "destination port": 22} {
		var packets [][]byte
		for i := range uint16(flows) {
			packet := unhex(ipUDP)
			binary.BigEndian.PutUint16(packet[at:], i)
			packets = append(packets, packet)
		}
		c := read(t, pcapOf(101, slices.Concat(packets, packets)...), ingest.Options{})
		same(t, field, len(c.Flows()), flows)
		same(t, field+", met again", slices.Equal(c.names()[flows:], c.Flows()), true)
	}
}

var tunnels = map[string]string{
	"ipip":     fmt.Sprintf(tunnel, "04") + ipUDP,
	"gre":      fmt.Sprintf(tunnel, "2f") + "3000 0800 00000001 00000002" + ipUDP,
	"udp/4789": fmt.Sprintf(tunnel, "11") + "c000 12b5 0000 0000 08000000 00000100" + macs + "0800" + ipUDP,
	"udp/2152": fmt.Sprintf(tunnel, "11") + "0868 0868 0000 0000 34ff 0000 00000001 0000 00 85 01 1009 00" + ipUDP,
}

func TestTunnelsAreOpenedOnRequest(t *testing.T) {
	for outer, packet := range tunnels {
		capture := pcapOf(101, unhex(packet))
		same(t, "outer", read(t, capture, ingest.Options{By: ingest.ByPort}).names()[0], outer)
		same(t, outer, read(t, capture, ingest.Options{Inner: true}).names()[0], flow4)
	}
}

// These are the flags and offset of an IPv4 fragment.
const (
	firstFragment = "2000"
	laterFragment = "0001"
)

// portless is the flow of a later fragment whose first is not known.
const portless = "udp 10.0.0.1 > 10.0.0.2"

func fragment(id int, part string) []byte {
	return unhex(fmt.Sprintf("4500 0000 %04x %s 4011 0000 0a000001 0a000002", id, part) + udp)
}

func TestLaterFragmentsJoinTheirFirstInAnyOrder(t *testing.T) {
	capture := pcapOf(101,
		fragment(1, firstFragment),
		fragment(2, laterFragment),
		fragment(1, laterFragment),
		fragment(2, firstFragment),
		fragment(3, laterFragment),
	)
	got := read(t, capture, ingest.Options{}).names()
	same(t, "flows", fmt.Sprint(got), fmt.Sprint([]string{flow4, flow4, flow4, flow4, portless}))
}

func TestAFirstFragmentIsForgottenAfterAMinute(t *testing.T) {
	const secondRecordAt = 24 + 16 + 28 // the file's header, and the first record with its header
	for seconds, want := range map[byte]string{59: flow4, 61: portless} {
		capture := pcapOf(101, fragment(1, firstFragment), fragment(1, laterFragment))
		capture[secondRecordAt] += seconds
		same(t, fmt.Sprint(seconds, " s later"), read(t, capture, ingest.Options{}).names()[1], want)
	}
}

func TestOffloadedPacketsAreReportedOrSplit(t *testing.T) {
	tcp := "4500 0000 0001 0000 4006 0000 0a000001 0a000002 03e8 07d0 00000000 00000000 5010 0000 0000 0000"
	capture := pcapOf(1, append(unhex(macs+"0800"+tcp), make([]byte, 3000)...))
	if c := read(t, capture, ingest.Options{}); len(c.packets) != 1 || !c.warnsOf("--split") {
		t.Errorf("%v, %q", c, c.Warnings())
	}
	split := read(t, capture, ingest.Options{Split: true, By: ingest.ByProtocol})
	same(t, "segments", split.String(), "0 tcp 1514, 0 tcp 1514, 0 tcp 134")
	same(t, "jumbo frames", len(read(t, capture, ingest.Options{MTU: 9000}).Warnings()), 0)
	same(t, "exactly the MTU", len(read(t, capture, ingest.Options{MTU: 3040}).Warnings()), 0)
	same(t, "a byte above it", len(read(t, capture, ingest.Options{MTU: 3039}).Warnings()), 1)
}

func TestACutCaptureSaysHowManyPacketsAreWhole(t *testing.T) {
	capture := pcapOf(101, unhex(ipUDP), unhex(ipUDP), unhex(ipUDP))
	for missing := 1; missing < 16+28; missing++ {
		_, err := tryRead(capture[:len(capture)-missing], ingest.Options{})
		testenv.Says(t, err, "packet 3", "2 whole packets", "--allow-cut")
		same(t, "packets", len(read(t, capture[:len(capture)-missing], ingest.Options{AllowCut: true}).packets), 2)
	}
}

func TestCompressedCaptures(t *testing.T) {
	plain := testenv.Read(t, ownCapture)
	want := read(t, plain, ingest.Options{}).packets
	for name, open := range map[string]func(io.Writer) (io.WriteCloser, error){
		"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, gzip.BestSpeed) },
		"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
		"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	} {
		var file bytes.Buffer
		w, err := open(&file)
		testenv.Must(t, err)
		_, err = w.Write(plain)
		testenv.Must(t, err)
		testenv.Must(t, w.Close())
		c := read(t, file.Bytes(), ingest.Options{})
		if !slices.Equal(c.packets, want) || c.Format().Compression != name {
			t.Errorf("%s: other packets, or the format %v", name, c.Format())
		}
		_, err = tryRead(file.Bytes()[:file.Len()/2], ingest.Options{})
		testenv.Says(t, err, "cut off")
	}
}

func TestCapturesConvertedByOtherPrograms(t *testing.T) {
	want := read(t, testenv.Read(t, ownCapture), ingest.Options{})
	same(t, "bzip2", read(t, testenv.Output(t, "bzip2", "-c", ownCapture), ingest.Options{}).String(), want.String())
	for _, format := range []string{"nsecpcap", "modpcap", "pcapng"} {
		got := read(t, testenv.Output(t, "editcap", "-F", format, ownCapture, "-"), ingest.Options{})
		same(t, format, slices.Equal(got.packets, want.packets), true)
	}
}

func TestERFIsReadAsTsharkDoes(t *testing.T) {
	// The time, type, flags, record length, losses and length on the wire; then any extension, and the packet.
	file := unhex("01000080 00000060 02 04 003c 0000 05ee 0000" + macs + "0800" + ipUDP +
		"fffffffe 01000060 82 04 0044 0000 0040 0100000000000000 0000" + macs + "0800" + ipUDP +
		"00000000 02000060 01 04 0030 0000 0064 ff030021" + ipUDP +
		"00000040 03000060 16 04 002c 0000 001c" + ipUDP)
	path := filepath.Join(t.TempDir(), "erf")
	testenv.Must(t, os.WriteFile(path, file, 0o600))
	c := read(t, file, ingest.Options{})
	same(t, "flows", fmt.Sprint(c.Flows(), len(c.packets)), "["+flow4+"] 4")
	agreesWithTshark(t, path, c)
}

// agreesWithTshark compares every packet's time and length.
func agreesWithTshark(t *testing.T, path string, c contents) {
	t.Helper()
	var got strings.Builder
	for _, p := range c.packets {
		fmt.Fprintf(&got, "%d.%09d\t%d\n", p.Time/1e9, p.Time%1e9, p.Bytes)
	}
	want := testenv.Output(t, "tshark", "-r", path, "-T", "fields", "-e", "frame.time_epoch", "-e", "frame.len")
	if got.String() != string(want) {
		t.Errorf("%s\n got %.200q\nwant %.200q", path, got.String(), want)
	}
}

func TestRotatedFilesShareFlowsAndClock(t *testing.T) {
	c := read(t, pcapOf(101, unhex(ipUDP)), ingest.Options{})
	testenv.Must(t, c.Continue("second", bytes.NewReader(pcapOf(1, unhex(macs+"0806"), unhex(macs+"0800"+ipUDP)))))
	c.packets = append(c.packets, testenv.Packets(t, c)...)
	same(t, "packets", c.String(), "0 "+flow4+" 28, 0 arp 14, 1 "+flow4+" 42")
	testenv.Says(t, c.Continue("third", strings.NewReader("time,bytes\n1,2\n")), "third", "not one trace")
}

func TestAKnownFlowCostsNoAllocation(t *testing.T) {
	for name, content := range map[string][]byte{
		"capture": pcapOf(101, slices.Repeat([][]byte{unhex(ipUDP)}, 5000)...),
		"list":    []byte("time,flow,bytes\n" + strings.Repeat("0.5,a,100\n", 5000)),
	} {
		reader, err := ingest.NewReader(name, bytes.NewReader(content), ingest.Options{})
		testenv.Must(t, err)
		batch := make([]traces.Packet, 100)
		same(t, name, testing.AllocsPerRun(20, func() { _, _ = reader.Read(batch) }), 0)
	}
}
