package traceout

import (
	"encoding/binary"
	"io"
	"math"
	"net/netip"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/traces"
)

const (
	ethernetSize = 14
	ipSize       = 20
	headersSize  = ethernetSize + ipSize + 8
	port         = 9 // discard
)

// Source returns the address from which a flow's packets come in a capture: 10.0.0.1 for the first.
func Source(flow int32) netip.Addr {
	return netip.AddrFrom4([4]byte(binary.BigEndian.AppendUint32(nil, 10<<24+1+uint32(flow))))
}

// captureWriter gives each packet the headers of UDP over Ethernet, and no payload.
type captureWriter struct {
	out     *pcapout.Writer
	headers []byte
	tiny    int64
}

func openCapture(out io.Writer, pcapng bool) (Writer, error) {
	buffer := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{},
		&layers.Ethernet{SrcMAC: []byte{2, 0, 0, 0, 0, 1}, DstMAC: []byte{2, 0, 0, 0, 0, 2}, EthernetType: layers.EthernetTypeIPv4},
		&layers.IPv4{Version: 4, IHL: ipSize / 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: Source(0).AsSlice(), DstIP: []byte{192, 0, 2, 1}},
		&layers.UDP{SrcPort: port, DstPort: port},
	); err != nil {
		return nil, err
	}
	w, err := pcapout.New(out, pcapng, []uint16{uint16(layers.LinkTypeEthernet)})
	return &captureWriter{out: w, headers: buffer.Bytes()[:headersSize]}, err
}

func (w *captureWriter) Write(batch []traces.Packet) error {
	ip := w.headers[ethernetSize:]
	for _, p := range batch {
		length := max(p.Bytes, headersSize) - ethernetSize
		if length > math.MaxUint16 {
			length = 0 // as in an offloaded packet
		}
		source := Source(p.Flow).As4()
		copy(ip[12:], source[:])
		binary.BigEndian.PutUint16(ip[2:], uint16(length))
		binary.BigEndian.PutUint16(ip[ipSize+4:], uint16(max(length-ipSize, 0)))
		setChecksum(ip[:ipSize])
		if p.Bytes < headersSize-4 { // the ports are cut
			w.tiny++
		}
		if err := w.out.Write(p.Time, ingest.Record{LinkType: uint16(layers.LinkTypeEthernet), Wire: p.Bytes, Data: w.headers[:min(p.Bytes, headersSize)]}); err != nil {
			return err
		}
	}
	return nil
}

func setChecksum(header []byte) {
	header[10], header[11] = 0, 0
	var sum uint32
	for i := 0; i < len(header); i += 2 {
		sum += uint32(binary.BigEndian.Uint16(header[i:]))
	}
	sum = sum&0xffff + sum>>16
	binary.BigEndian.PutUint16(header[10:], ^uint16(sum+sum>>16))
}

func (w *captureWriter) Close() (int64, error) { return w.tiny, w.out.Flush() }
