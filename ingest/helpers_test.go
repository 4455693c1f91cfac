package ingest_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

const ownCapture = "../examples/loopback.pcap"

// contents is all that a reader gave.
type contents struct {
	*ingest.Reader
	packets []traces.Packet
}

func tryRead(content []byte, options ingest.Options) (contents, error) {
	reader, err := ingest.NewReader("file", bytes.NewReader(content), options)
	if err != nil {
		return contents{}, err
	}
	packets, err := testenv.Collect(reader)
	return contents{reader, packets}, err
}

func read(t testing.TB, content []byte, options ingest.Options) contents {
	t.Helper()
	c, err := tryRead(content, options)
	testenv.Must(t, err)
	return c
}

// String lists the packets as "milliseconds flow bytes".
func (c contents) String() string {
	var lines []string
	for _, p := range c.packets {
		milliseconds := float64(p.Time-c.packets[0].Time) / 1e6
		lines = append(lines, fmt.Sprintf("%g %s %d", milliseconds, c.Flows()[p.Flow], p.Bytes))
	}
	return strings.Join(lines, ", ")
}

func (c contents) names() (names []string) {
	for _, p := range c.packets {
		names = append(names, c.Flows()[p.Flow])
	}
	return names
}

func (c contents) census() (census traces.Census) {
	census.Add(c.packets)
	return census
}

func (c contents) warnsOf(text string) bool {
	return slices.ContainsFunc(c.Warnings(), func(warning string) bool { return strings.Contains(warning, text) })
}

func same[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s\n got %v\nwant %v", what, got, want)
	}
}

// pcapOf returns a capture of the packets, one a millisecond.
func pcapOf(linkType uint32, packets ...[]byte) (file []byte) {
	add := func(words ...uint32) {
		for _, word := range words {
			file = binary.LittleEndian.AppendUint32(file, word)
		}
	}
	add(0xa1b2c3d4, 4<<16|2, 0, 0, 65535, linkType)
	for i, packet := range packets {
		add(1, uint32(1000*i), uint32(len(packet)), uint32(len(packet)))
		file = append(file, packet...)
	}
	return file
}
