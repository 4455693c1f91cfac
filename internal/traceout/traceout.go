// Package traceout writes packets as a trace that package ingest reads back: CSV, Parquet, pcap or pcapng.
//
// [For] chooses the format from a file's name, so that a bad name is refused before any packet is made.
// The tables name each packet's flow. A capture cannot, so it gives each flow its own [Source] address.
package traceout

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/fairtail/fairtail/traces"
)

// Writer writes one file.
type Writer interface {
	// Write adds the packets.
	Write([]traces.Packet) error
	// Close completes the file. For a capture, it returns how many packets
	// were too short to hold the headers that show their flow.
	Close() (tiny int64, err error)
}

// Opener starts a file, given the flows' names.
type Opener func(out io.Writer, flows []string) (Writer, error)

// For returns the opener for the format that a file's name asks for.
func For(path string) (Opener, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return openCSV, nil
	case ".parquet":
		return openParquet, nil
	case ".pcap":
		return openPcap, nil
	case ".pcapng":
		return openPcapng, nil
	}
	return nil, fmt.Errorf("%s names no format; end it in .pcap, .pcapng, .csv or .parquet", path)
}
