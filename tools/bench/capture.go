package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/traces"
)

const (
	ethernet = 1 // the link type
	// headers are those of a TCP packet of 1000 B, as tcpdump -s 54 would keep them.
	headers = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x08\x00" + // Ethernet
		"\x45\x00\x03\xda\x00\x00\x40\x00\x40\x06\x00\x00\x0a\x00\x00\x00\x0a\xff\x00\x01" + // IPv4
		"\x80\x00\x00\x50\x00\x00\x00\x00\x00\x00\x00\x00\x50\x00\x00\x00\x00\x00\x00\x00" // TCP
	sourceAddress = 26 // its offset
)

func (s *setup) usualCapture() string { return s.capture(1000, packets, 1) }

// capture writes packets that each belong to a random flow. They arrive in evenly spaced
// waves, each all at once. With waves of one packet they are a Poisson process instead.
func (s *setup) capture(flows, packets, wave int) string {
	return s.file(fmt.Sprintf("capture-%d-%d.pcap", flows, packets), func(w io.Writer) error {
		out, err := pcapout.New(w, false, []pcapout.Link{{Type: ethernet}})
		if err != nil {
			return err
		}
		record := ingest.Record{LinkType: ethernet, Wire: packetBytes, Data: []byte(headers)}
		random := rand.New(rand.NewPCG(1, 1))
		now := traces.Time(17e17) // in 2023
		for i := range packets {
			flow := random.IntN(flows)
			switch {
			case wave == 1:
				now += traces.Time(random.ExpFloat64() * 1e9 / packetsPerSecond)
			case i%wave == 0:
				now += traces.Time(wave) * 1e9 / packetsPerSecond
			}
			binary.BigEndian.PutUint32(record.Data[sourceAddress:], 10<<24+uint32(flow))
			if err := out.Write(now, record); err != nil {
				return err
			}
		}
		return out.Flush()
	})
}
