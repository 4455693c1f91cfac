package ingest_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// survive wants packets that can be replayed, or one line that says why not.
func survive(t *testing.T, content []byte, options ingest.Options) {
	reader, err := ingest.NewReader("file", bytes.NewReader(content), options)
	batch := make([]traces.Packet, 256)
	for reads := 0; err == nil && reads < 1000; reads++ {
		var n int
		n, err = reader.Read(batch)
		for _, p := range batch[:n] {
			if p.Bytes < 0 || p.Flow < 0 || int(p.Flow) >= len(reader.Flows()) || p.Time == traces.NoTime {
				t.Fatalf("the packet %+v, with %d flows", p, len(reader.Flows()))
			}
		}
	}
	if err == nil || err == io.EOF {
		return
	}
	if _, ok := errors.AsType[*ingest.Error](err); !ok || strings.Contains(err.Error(), "\n") {
		t.Fatalf("the error %q", err)
	}
}

func FuzzCapture(f *testing.F) {
	f.Add(testenv.Read(f, ownCapture)[:400])
	var pcapng bytes.Buffer
	w, err := pcapout.New(&pcapng, true, []pcapout.Link{{Type: 1}, {Type: 101}})
	testenv.Must(f, err)
	testenv.Must(f, errors.Join(w.Write(5, ingest.Record{LinkType: 101, Wire: 99, Data: unhex(ipUDP)}), w.Flush()))
	f.Add(pcapng.Bytes())
	f.Add(bytes.Repeat(unhex("0000000001000000 16 04 002c 0000 001c"+ipUDP), 3))
	f.Add(unhex("00000007 00000384 000001f4 00000028"))
	flagged := under(ethernetForth, call, 0)
	flagged.options = slices.Concat(option(2, words(2)), option(4, words(1, 0)))
	statistics := block(5, words(0, 0, 0), option(5, words(1, 0)))
	f.Add(slices.Concat(sectionBlock(), interfaceBlock(1, option(13, []byte{4})), packetBlocks(flagged), statistics))
	f.Add(timedPcap(197, frame{data: erfOf(11, func(int) int { return 1 })[:80], wire: 80}))
	f.Add(timedPcap(276, conversation(sll2OutAt3, sll2InAt2, call)[:3]...))
	f.Add(pcapOf(101, fragment(1, laterFragment), fragment(1, firstFragment), unhex(tunnels["udp/4789"])))
	f.Fuzz(func(t *testing.T, content []byte) {
		survive(t, content, ingest.Options{Split: true, Inner: true})
		survive(t, content, ingest.Options{
			Split: true, Inner: true, MTU: 100, By: ingest.ByInterface,
			Dedup: true, Count: ingest.CountEthernet, Filter: "not ip or ip[8] > 0 or udp[0] > 0",
		})
	})
}

func FuzzPacket(f *testing.F) {
	for _, c := range linkCases {
		f.Add(uint16(c.linkType), unhex(c.packet))
	}
	for _, packet := range tunnels {
		f.Add(uint16(101), unhex(packet))
	}
	classes := []ingest.Class{{"a", "vlan and vlan and vlan and vlan and vlan 5 or net 10"}}
	f.Fuzz(func(t *testing.T, linkType uint16, packet []byte) {
		capture := pcapOf(uint32(linkType), packet, packet)
		c := read(t, capture, ingest.Options{Inner: true, Classes: classes, By: ingest.ByConversation})
		same(t, "bytes", c.census().Bytes, 2*int64(len(packet)))
		survive(t, capture, ingest.Options{Split: true, MTU: 60})
	})
}

func FuzzText(f *testing.F) {
	for _, layout := range layouts {
		f.Add([]byte(layout.text), layout.options.Columns)
	}
	f.Add([]byte(`{"packets": [{"codec_type": "video", "pts_time": "0.0", "duration_time": "0.04", `+
		`"size": "5", "side_data_list": [{}]}]}`), "")
	f.Add([]byte("[PACKET]\nsize=5\nduration_time=0.04\n[/PACKET]\n"), "")
	f.Add([]byte(utf16("frame.time,ip.src,ip.dst,tcp.srcport,tcp.dstport,frame.len\n"+
		"\"May  2, 2013 20:20:33.4 UTC\",::1,::2,1,2,60\n")), "")
	f.Fuzz(func(t *testing.T, content []byte, columns string) {
		survive(t, content, ingest.Options{Columns: columns})
		survive(t, content, ingest.Options{Unit: ingest.Bytes, FramesPerSecond: 25})
	})
}

func FuzzParquet(f *testing.F) {
	f.Add(parquetOf(f, plainRow{1, "a", new(int32(900))}, plainRow{2, "b", nil}))
	f.Fuzz(func(t *testing.T, content []byte) { survive(t, content, ingest.Options{}) })
}

func FuzzFilter(f *testing.F) {
	for _, filter := range filters {
		f.Add(filter)
	}
	capture := pcapOf(1,
		unhex(macs+"8100 0020 0800"+ipUDP),
		unhex(macs+"0806"),
		unhex(macs+"86dd"+fmt.Sprintf(ipv6Head, "11")+udp),
	)
	f.Fuzz(func(t *testing.T, filter string) {
		opposite := ingest.Class{Name: "it", Filter: "not (" + filter + ")"}
		if (ingest.Class{Name: "it", Filter: filter}).Check() == nil && opposite.Check() == nil {
			matched := matching(t, capture, filter)
			others := matching(t, capture, opposite.Filter)
			same(t, "a filter and its opposite overlap", matched.Packets+others.Packets > 3, false)
		}
	})
}

func FuzzSamples(f *testing.F) {
	f.Add([]byte("value\n1,5\n2e3\n-4\n"), "")
	f.Add([]byte("a;b\n1;2.5\n"), "b")
	f.Fuzz(func(t *testing.T, content []byte, column string) {
		values, _, err := ingest.ReadSamples("file", bytes.NewReader(content), ingest.SampleOptions{Column: column})
		notFinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
		if err == nil && (len(values) == 0 || slices.ContainsFunc(values, notFinite)) {
			t.Fatalf("the values %v", values)
		}
	})
}
