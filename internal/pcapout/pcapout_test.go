package pcapout_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/pcapgo"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

const (
	ethernet = 1
	rawIP    = 101
)

// timeOf gives each packet a time that needs all nine decimals.
func timeOf(index int) traces.Time { return 1_700_000_000_123_456_789 + traces.Time(index) }

func write(t *testing.T, pcapng bool, linkTypes []uint16, records []ingest.Record) io.Reader {
	t.Helper()
	var file bytes.Buffer
	var links []pcapout.Link
	for _, linkType := range linkTypes {
		links = append(links, pcapout.Link{Type: linkType})
	}
	w, err := pcapout.New(&file, pcapng, links)
	testenv.Must(t, err)
	for i, record := range records {
		testenv.Must(t, w.Write(timeOf(i), record))
	}
	testenv.Must(t, w.Flush())
	return &file
}

// readBack compares the next packet with its record, and returns its interface.
func readBack(t *testing.T, in gopacket.PacketDataSource, index int, want ingest.Record) int {
	t.Helper()
	data, info, err := in.ReadPacketData()
	testenv.Must(t, err)
	time := traces.Time(info.Timestamp.UnixNano())
	if !bytes.Equal(data, want.Data) || info.Length != int(want.Wire) || time != timeOf(index) {
		t.Errorf("packet %d is %q, %+v", index, data, info)
	}
	return info.InterfaceIndex
}

func TestGopacketReadsThePcap(t *testing.T) {
	records := []ingest.Record{
		{LinkType: rawIP, Wire: 1500, Data: []byte("abc")},
		{LinkType: rawIP, Wire: 5, Data: []byte("defgh")},
	}
	in, err := pcapgo.NewReader(write(t, false, []uint16{rawIP}, records))
	testenv.Must(t, err)
	if in.LinkType() != rawIP {
		t.Errorf("the link type is %d", in.LinkType())
	}
	for i, record := range records {
		readBack(t, in, i, record)
	}
}

func TestGopacketReadsThePcapng(t *testing.T) {
	linkTypes := []uint16{ethernet, rawIP}
	var records []ingest.Record
	for i := range 5 { // These lengths need every amount of padding.
		records = append(records, ingest.Record{LinkType: linkTypes[i%2], Wire: 99, Data: []byte("abcde")[i:]})
	}
	in, err := pcapgo.NewNgReader(write(t, true, linkTypes, records), pcapgo.NgReaderOptions{WantMixedLinkType: true})
	testenv.Must(t, err)
	for i, record := range records {
		device, err := in.Interface(readBack(t, in, i, record))
		testenv.Must(t, err)
		if uint16(device.LinkType) != record.LinkType {
			t.Errorf("packet %d has the link type %d", i, device.LinkType)
		}
	}
}

func TestWhatPcapCannotHoldIsRefused(t *testing.T) {
	_, err := pcapout.New(io.Discard, false, []pcapout.Link{{Type: ethernet}, {Type: rawIP}})
	testenv.Says(t, err, "several link types", ".pcapng")

	w, err := pcapout.New(io.Discard, false, []pcapout.Link{{Type: ethernet}})
	testenv.Must(t, err)
	const tooLate = 1 << 32 * 1e9
	testenv.Must(t, w.Write(tooLate-1, ingest.Record{}))
	testenv.Says(t, w.Write(tooLate, ingest.Record{}), "1970 to 2106")
	testenv.Says(t, w.Write(-1, ingest.Record{}), "1970 to 2106")
}
