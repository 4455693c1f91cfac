package decode_test

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/internal/testenv"
)

// Packets are put together in hexadecimal. Unless a test says otherwise, the innermost packet is udp4 or udp6.
const (
	macs     = "020000000001 020000000002"
	snapIPv4 = "aaaa03 000000 0800"
	udp4     = "4500 0020 0001 0000 4011 0000 0a000001 0a000002 4e20 4e22 000c 0000 01020304"
	udp6     = "6000 0000 000c 11 40 20010000000000000000000000000001 20010db8000000000000000000000002" +
		"4e20 4e22 000c 0000 01020304"
	frame     = macs + "0800" + udp4
	wlanFrame = "0801 0000" + macs + "020000000003 0000" + snapIPv4 + udp4
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

func zeros(n int) string { return strings.Repeat("00", n) }

// inIP returns an Ethernet frame that carries the payload in IPv4.
func inIP(protocol int, payload string) string {
	const header = "0800 4500 %04x 0001 0000 40%02x 0000 c0000201 c0000202"
	return macs + fmt.Sprintf(header, 20+len(unhex(payload)), protocol) + payload
}

func inUDP(from, to int, payload string) string {
	return inIP(17, fmt.Sprintf("%04x %04x %04x 0000", from, to, 8+len(unhex(payload)))+payload)
}

// record is a captured packet.
type record struct {
	linkType uint16
	data     []byte
}

func (r record) headers() (h decode.Headers) {
	h.Packet(r.linkType, r.data)
	return h
}

// tsharkFields returns the fields of each record. Of a field that occurs several times, it takes the innermost.
func tsharkFields(t *testing.T, records []record, options []string, fields ...string) (rows [][]string) {
	t.Helper()
	var file []byte
	block := func(kind uint32, data []byte, words ...uint32) {
		data = append(data[:len(data):len(data)], make([]byte, -len(data)&3)...)
		size := uint32(12 + 4*len(words) + len(data))
		for _, word := range append([]uint32{kind, size}, words...) {
			file = binary.LittleEndian.AppendUint32(file, word)
		}
		file = binary.LittleEndian.AppendUint32(append(file, data...), size)
	}
	const sectionBlock, interfaceBlock, packetBlock = 0x0a0d0d0a, 1, 6
	block(sectionBlock, nil, 0x1a2b3c4d, 1, 0xffffffff, 0xffffffff)
	for i, r := range records {
		block(interfaceBlock, nil, uint32(r.linkType), 0)
		block(packetBlock, r.data, uint32(i), 0, 0, uint32(len(r.data)), uint32(len(r.data)))
	}
	path := filepath.Join(t.TempDir(), "layers.pcapng")
	testenv.Must(t, os.WriteFile(path, file, 0o600))

	args := append([]string{"-r", path, "-T", "fields", "-E", "occurrence=l"}, options...)
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	for line := range strings.Lines(string(testenv.Output(t, "tshark", args...))) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	if len(rows) != len(records) {
		t.Fatalf("tshark read %d of %d records", len(rows), len(records))
	}
	return rows
}

// innermost describes the packet at which decoding has ended.
func innermost(h *decode.Headers) string {
	return fmt.Sprintf("%v:%d > %v:%d, %d B at %d", h.Source.Addr(h.Network), h.SourcePort,
		h.Destination.Addr(h.Network), h.DestinationPort, h.Length, h.NetworkAt)
}

// wantInnermost is what innermost must say of a packet that holds udp4 or udp6.
func wantInnermost(packet string) string {
	if before, _, found := strings.Cut(packet, udp6); found {
		return fmt.Sprintf("2001::1:20000 > 2001:db8::2:20002, 52 B at %d", len(unhex(before)))
	}
	before, _, _ := strings.Cut(packet, udp4)
	return fmt.Sprintf("10.0.0.1:20000 > 10.0.0.2:20002, 32 B at %d", len(unhex(before)))
}

func same[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s\n got %v\nwant %v", what, got, want)
	}
}
