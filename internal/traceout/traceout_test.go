package traceout_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/internal/traceout"
	"github.com/fairtail/fairtail/traces"
)

func write(t *testing.T, path string, flows []string, packets []traces.Packet) (file *bytes.Buffer, tiny int64) {
	t.Helper()
	open, err := traceout.For(path)
	testenv.Must(t, err)
	file = new(bytes.Buffer)
	w, err := open(file, flows)
	testenv.Must(t, err)
	testenv.Must(t, w.Write(packets))
	tiny, err = w.Close()
	testenv.Must(t, err)
	return file, tiny
}

func TestTablesAreReadBackExactly(t *testing.T) {
	flows := []string{`a,"b`, "=1+1"}
	packets := []traces.Packet{
		{Time: -1_500_000_000, Flow: 0, Bytes: 1},
		{Time: 7, Flow: 1, Bytes: 70_000},
		{Time: 1_700_000_000_123_456_789, Flow: 0, Bytes: 1500},
	}
	for _, path := range []string{"a.csv", "a.PARQUET"} {
		file, _ := write(t, path, flows, packets)
		reader, err := ingest.NewReader(path, file, ingest.Options{})
		testenv.Must(t, err)
		got := testenv.Packets(t, reader)
		if !slices.Equal(got, packets) || !slices.Equal(reader.Flows(), flows) {
			t.Errorf("%s gives %v of the flows %q", path, got, reader.Flows())
		}
	}
}

func TestHeadersHaveTheLengthsAndChecksumThatGopacketComputes(t *testing.T) {
	packets := []traces.Packet{{Flow: 0, Bytes: 60}, {Flow: 255, Bytes: 1514}, {Flow: 65_000, Bytes: 65_000}}
	sources := []string{"10.0.0.1", "10.0.1.0", "10.0.253.233"}
	file, _ := write(t, "a.pcap", nil, packets)
	in, err := pcapgo.NewReader(file)
	testenv.Must(t, err)
	for i, p := range packets {
		data, _, err := in.ReadPacketData()
		testenv.Must(t, err)
		packet := gopacket.NewPacket(data, in.LinkType(), gopacket.Default)
		ip := packet.NetworkLayer().(*layers.IPv4)
		udp := packet.TransportLayer().(*layers.UDP)
		if ip.SrcIP.String() != sources[i] || int32(udp.Length) != p.Bytes-34 {
			t.Errorf("packet %d comes from %v, with the UDP length %d", i, ip.SrcIP, udp.Length)
		}
		want := gopacket.NewSerializeBuffer()
		compute := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
		testenv.Must(t, gopacket.SerializeLayers(want, compute, ip, make(gopacket.Payload, p.Bytes-34)))
		if !bytes.Equal(data[14:34], want.Bytes()[:20]) {
			t.Errorf("packet %d has the IP header %x, want %x", i, data[14:34], want.Bytes()[:20])
		}
	}
}

func TestPacketsCountAsTinyJustWhenTheyLoseTheirFlow(t *testing.T) {
	for size := int32(1); size <= 50; size++ {
		file, tiny := write(t, "a.pcapng", nil, []traces.Packet{{Bytes: size}})
		reader, err := ingest.NewReader("a.pcapng", file, ingest.Options{})
		testenv.Must(t, err)
		got := testenv.Packets(t, reader)
		lost := reader.Flows()[0] != "udp 10.0.0.1:9 > 192.0.2.1:9"
		if got[0].Bytes != size || lost != (tiny == 1) {
			t.Errorf("%d bytes give %v of the flow %q, and %d tiny packets", size, got, reader.Flows(), tiny)
		}
	}
}

func TestAnUnknownExtensionIsRefused(t *testing.T) {
	_, err := traceout.For("a.txt")
	testenv.Says(t, err, "a.txt", ".pcap")
}
