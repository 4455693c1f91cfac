package filter

import (
	"bytes"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"github.com/fairtail/fairtail/internal/testenv"
)

// Pieces of packets, in hexadecimal.
const (
	macs   = "020000000001 020000000002"
	syn    = "03e8 0050 00000000 00000000 5002 0000 0000 0000"
	ipTCP  = "45b8 0028 0001 0000 4006 0000 0a000001 0a000002" + syn
	hosts6 = "20010db8000000000000000000000001 20010db8000000000000000000000002"
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

func packetOf(linkType uint16, data []byte, wire int) Packet {
	p := Packet{Data: data, Wire: int32(wire)}
	p.Packet(linkType, data)
	return p
}

// capture holds packets both decoded, and in a file for tcpdump. There, a packet's time in seconds is its index.
type capture struct {
	packets []Packet
	path    string
}

func newCapture(t *testing.T, linkType layers.LinkType, packets []Packet) capture {
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	testenv.Must(t, w.WriteFileHeader(1<<18, linkType))
	for i, p := range packets {
		info := gopacket.CaptureInfo{Timestamp: time.Unix(int64(i), 0), CaptureLength: len(p.Data), Length: int(p.Wire)}
		testenv.Must(t, w.WritePacket(info, p.Data))
	}
	c := capture{packets: packets, path: filepath.Join(t.TempDir(), "packets.pcap")}
	testenv.Must(t, os.WriteFile(c.path, file.Bytes(), 0o600))
	return c
}

// eachPacket calls visit for the packets of a pcap file, and returns its link type.
func eachPacket(t *testing.T, file []byte, visit func(layers.LinkType, []byte, gopacket.CaptureInfo)) layers.LinkType {
	r, err := pcapgo.NewReader(bytes.NewReader(file))
	testenv.Must(t, err)
	for {
		data, info, err := r.ReadPacketData()
		if err == io.EOF {
			return r.LinkType()
		}
		testenv.Must(t, err)
		visit(r.LinkType(), data, info)
	}
}

// agree wants the filter to match the very packets that tcpdump's does, and returns their number.
func (c capture) agree(t *testing.T, text string) (matched int) {
	t.Helper()
	match, err := Parse(text)
	if err != nil {
		t.Errorf("%s: %v", text, err)
		return 0
	}
	// The optimizer is off, since it drops some reads that would reject a packet, and refuses what cannot match.
	output := testenv.Output(t, "tcpdump", "-O", "-r", c.path, "-w", "-", "--", text)
	theirs := make([]bool, len(c.packets))
	eachPacket(t, output, func(_ layers.LinkType, _ []byte, info gopacket.CaptureInfo) {
		theirs[info.Timestamp.Unix()] = true
		matched++
	})
	for i, want := range theirs {
		if p := &c.packets[i]; match(p) != want {
			t.Errorf("%s: tcpdump says %v of %.100x, which had %d B", text, want, p.Data, p.Wire)
			break
		}
	}
	return matched
}
