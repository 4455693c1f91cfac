package ingest_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"net/netip"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

func readData(t *testing.T, name string, options ingest.Options) contents {
	t.Helper()
	return read(t, testenv.Read(t, testenv.Data(t, name)), options)
}

func TestPublishedFrameSizesAndPacketLists(t *testing.T) {
	given := func(unit ingest.Unit, rate float64) ingest.Options {
		return ingest.Options{Unit: unit, FramesPerSecond: rate}
	}
	for _, c := range []struct {
		file           string
		options        ingest.Options
		rate           float64
		bytes, packets int64
	}{
		{"video/starwars-mpeg1-bits.txt", given(ingest.Bits, 24), 24, 339601757, 317132},
		{"video/starwars-intraframe-bytes.txt", given(ingest.Bytes, 24), 24, 4752295974, 3253644},
		{"video/Terse_Jurassic.dat", given(ingest.Bytes, 25), 25, 344827127, 274743},
		{"video/Verbose_StarWarsIV.dat", ingest.Options{}, 25, 123874370, 123339},
		{"video/MPEG4.Trace.data", ingest.Options{}, 25, 123874370, 123339},
		{"video/starWars4_verbose", ingest.Options{}, 30, 366311082, 272960},
		{"video/terminator2_verbose", ingest.Options{}, 30, 2145584836, 1439369},
		{"video/terminator2_terse", ingest.Options{}, 30, 2145584836, 1439369},
		{"video/st_highway_cif.st", ingest.Options{}, 30, 573234, 2081},
		{"video/foreman_H264_440k.dat", ingest.Options{}, 25, 3356411, 2970},
		{"video/lego_video.mpg.gdf", ingest.Options{}, 24, 13748084, 10480},
		{"packets/BC-pAug89-first100k.TL", ingest.Options{}, 0, 46417808, 100001},
		{"packets/ns2-example-trace", ingest.Options{}, 0, 6103000, 7865},
	} {
		got := readData(t, c.file, c.options)
		if c.rate > 0 {
			got.packets = testenv.Packets(t, traces.Segment(traces.FromSlice(got.packets), 1500))
		}
		same(t, c.file, got.census().Count, traces.Count{Packets: c.packets, Bytes: c.bytes})
		same(t, c.file+": frame rate", got.Format().FramesPerSecond, c.rate)
		same(t, c.file+": warnings", len(got.Warnings()), 0)
	}
}

func TestCapturesHoldWhatCapinfosCounts(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(string(testenv.Read(t, testenv.Data(t, "captures.tsv")))), "\n")[1:]
	same(t, "some files are listed", len(rows) > 30, true)
	for _, row := range rows {
		cells := strings.Fields(row)
		c := readData(t, cells[0], ingest.Options{})
		census := c.census()
		same(t, cells[0], fmt.Sprint(census.Packets, census.Bytes), cells[1]+" "+cells[2])
		same(t, cells[0]+" has undecoded packets", c.warnsOf("could not be decoded"), false)
		// capinfos takes this file's times before 1970 for the year 586524, and its duration from those alone.
		if !strings.Contains(row, "sll-and-ether") {
			seconds, _ := strconv.ParseFloat(cells[3], 64)
			testenv.Near(t, cells[0], census.Seconds(), seconds, 1.5e-6)
		}
	}
}

func TestOddCapturesAreReadAsTsharkDoes(t *testing.T) {
	refused := map[string]string{
		"cut-after-record-header.pcap": "cut off after 1 whole packet",
		"cut-in-a-packet.pcapng":       "cut off after 1 whole packet",
		"block-length-wrong.pcapng":    "block length",
		"no-timestamps.pcapng":         "no timestamp",
	}
	paths, _ := filepath.Glob(testenv.Data(t, "capture-edges") + "/*")
	same(t, "files", len(paths), 18)
	for _, path := range paths {
		c, err := tryRead(testenv.Read(t, path), ingest.Options{})
		if cause, ok := refused[filepath.Base(path)]; ok {
			testenv.Says(t, err, cause)
			continue
		}
		testenv.Must(t, err)
		agreesWithTshark(t, path, c)
		if !regexp.MustCompile(`^(tcp|udp) \S+:\d+ > \S+:\d+$`).MatchString(c.Flows()[0]) {
			t.Errorf("%s: the flow is %q", path, c.Flows()[0])
		}
	}
}

func TestConformanceFilesGiveTheirPacketCounts(t *testing.T) {
	files := 0
	packetBlocks := regexp.MustCompile(`\t[ES]?PB: (\d+)`) // as the text beside each file counts them
	compare := func(path string, _ fs.DirEntry, err error) error {
		stem, isCapture := strings.CutSuffix(path, ".pcapng")
		if !isCapture {
			return err
		}
		want := 0
		for _, count := range packetBlocks.FindAllSubmatch(testenv.Read(t, stem+".txt"), -1) {
			n, _ := strconv.Atoi(string(count[1]))
			want += n
		}
		same(t, path, len(read(t, testenv.Read(t, path), ingest.Options{AllowUntimed: true}).packets), want)
		files++
		return err
	}
	testenv.Must(t, filepath.WalkDir(testenv.Data(t, "pcapng-conformance"), compare))
	same(t, "some files were read", files >= 40, true)
}

func tupleName(protocol, source, sourcePort, destination, destinationPort string) string {
	endpoint := func(address, port string) string {
		number, _ := strconv.Atoi(port)
		return netip.AddrPortFrom(netip.MustParseAddr(address), uint16(number)).String()
	}
	return protocol + " " + endpoint(source, sourcePort) + " > " + endpoint(destination, destinationPort)
}

// tsharkFlows totals the packets by their outer 5-tuple, their addresses if they have no ports, or else under "".
func tsharkFlows(t *testing.T, path string) map[string]traces.Count {
	args := []string{"-r", path, "-T", "fields", "-E", "occurrence=f"}
	for _, reassembly := range []string{"ip.defragment", "ipv6.defragment", "tcp.desegment_tcp_streams"} {
		args = append(args, "-o", reassembly+":FALSE")
	}
	for _, field := range []string{
		"frame.len", "frame.protocols", "ip.src", "ip.dst", "ipv6.src", "ipv6.dst",
		"tcp.srcport", "tcp.dstport", "udp.srcport", "udp.dstport",
	} {
		args = append(args, "-e", field)
	}
	outer := regexp.MustCompile(`:(ip|ipv6)(?::ipv6\.\w+)*(?::(\w+)|$)`)
	flows := make(map[string]traces.Count)
	for line := range strings.Lines(string(testenv.Output(t, "tshark", args...))) {
		cell := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		name := ""
		if layer := outer.FindStringSubmatch(cell[1]); layer != nil {
			hosts := map[string][]string{"ip": cell[2:4], "ipv6": cell[4:6]}[layer[1]]
			name = hosts[0] + " > " + hosts[1]
			ports := map[string][]string{"tcp": cell[6:8], "udp": cell[8:10]}[layer[2]]
			if ports != nil && ports[0] != "" {
				name = tupleName(layer[2], hosts[0], ports[0], hosts[1], ports[1])
			}
		}
		bytes, _ := strconv.ParseInt(cell[0], 10, 64)
		flows[name] = traces.Count{Packets: flows[name].Packets + 1, Bytes: flows[name].Bytes + bytes}
	}
	return flows
}

func TestFlowTotalsEqualTsharks(t *testing.T) {
	paths, _ := filepath.Glob(testenv.Data(t, "captures") + "/*")
	for _, name := range []string{
		"cisco-hdlc.pcap", "mpls-snap256.pcap.gz", "null-loopback.pcap", "ppp.pcap", "pppoe.pcap", "qinq.pcap",
		"radiotap-data.pcap", "ieee80211.pcap", "raw-ipv6.pcap", "sll-snap128.pcap.gz", "sll2.pcap", "vxlan.pcap",
	} {
		paths = append(paths, testenv.Data(t, "capture-formats/"+name))
	}
	hasPorts := regexp.MustCompile(`^(tcp|udp) .*([\d.]{7}|]):\d+$`)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			c := read(t, testenv.Read(t, path), ingest.Options{})
			got := make(map[string]traces.Count)
			for flow, count := range c.census().Flows {
				name := c.Flows()[flow]
				if !hasPorts.MatchString(name) {
					_, name, _ = strings.Cut(name, " ")
				}
				got[name] = traces.Count{
					Packets: got[name].Packets + count.Packets,
					Bytes:   got[name].Bytes + count.Bytes,
				}
			}
			want := tsharkFlows(t, path)
			for name := range maps.Keys(want) {
				same(t, cmp.Or(name, "not IP"), got[name], want[name])
			}
			same(t, "flows", len(got), len(want))
		})
	}
}

func TestPacketsAgreeWithGopacketWhereItHasAnAnswer(t *testing.T) {
	for _, path := range []string{
		ownCapture,
		testenv.Data(t, "captures/tls-browsing-v4v6.pcap"),
		testenv.Data(t, "capture-formats/vlan.pcap"),
	} {
		c := read(t, testenv.Read(t, path), ingest.Options{})
		answers := 0
		theirs, err := pcapgo.NewReader(bytes.NewReader(testenv.Read(t, path)))
		testenv.Must(t, err)
		for _, p := range c.packets {
			data, info, err := theirs.ReadPacketData()
			testenv.Must(t, err)
			same(t, "time and length", fmt.Sprint(p.Time, p.Bytes), fmt.Sprint(info.Timestamp.UnixNano(), info.Length))
			if want, ok := gopacketFlow(gopacket.NewPacket(data, theirs.LinkType(), gopacket.Lazy)); ok {
				same(t, "flow", c.Flows()[p.Flow], want)
				answers++
			}
		}
		same(t, path+" has answers", answers > 100, true)
	}
}

// gopacketFlow returns a packet's 5-tuple, if gopacket finds one.
func gopacketFlow(packet gopacket.Packet) (string, bool) {
	transport := packet.TransportLayer()
	if transport == nil || packet.Layer(layers.LayerTypeIPv6Fragment) != nil || len(transport.LayerContents()) == 0 {
		return "", false
	}
	protocol := strings.ToLower(transport.LayerType().String())
	from, to := packet.NetworkLayer().NetworkFlow().Endpoints()
	fromPort, toPort := transport.TransportFlow().Endpoints()
	return tupleName(protocol, from.String(), fromPort.String(), to.String(), toPort.String()), true
}
