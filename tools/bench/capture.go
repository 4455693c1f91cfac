package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/traces"
)

// capture writes the headers of Poisson flows of 1000 B packets, as tcpdump -s 54 would keep them.
// In waves of more than one packet, each wave arrives at once.
func (w *workshop) capture(flows, packets, wave int) string {
	path := filepath.Join(w.dir, fmt.Sprintf("capture-%d-%d.pcap", flows, packets))
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return path
	} else if err != nil {
		w.err = err
		return path
	}
	out, _ := pcapout.New(file, false, []uint16{1})
	headers := make([]byte, 54)
	copy(headers[12:], "\x08\x00\x45\x00\x03\xda\x00\x00\x40\x00\x40\x06\x00\x00\x0a\x00\x00\x00\x0a\xff\x00\x01\x80\x00\x00\x50")
	headers[46] = 0x50
	random, now := rand.New(rand.NewPCG(1, 1)), traces.Time(17e17)
	for i := 0; i < packets && err == nil; i++ {
		flow := random.IntN(flows)
		switch {
		case wave == 1:
			now += traces.Time(random.ExpFloat64() * 1e9 / packetsPerSecond)
		case i%wave == 0:
			now += traces.Time(wave) * 1e9 / packetsPerSecond
		}
		binary.BigEndian.PutUint32(headers[26:], 10<<24+uint32(flow))
		err = out.Write(now, ingest.Record{LinkType: 1, Wire: 1000, Data: headers})
	}
	w.err = errors.Join(w.err, err, out.Flush(), file.Close())
	return path
}
