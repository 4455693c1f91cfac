package ingest_test

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"time"
)

// datagram is a made-up IPv4 packet, of which only the first 48 bytes are captured.
type datagram struct {
	from, to string // address:port
	length   int
	id       uint16
	hops     byte   // how many routers it has passed
	sequence uint32 // the first bytes of a UDP payload
}

func (d datagram) bytes() []byte {
	from, to := netip.MustParseAddrPort(d.from), netip.MustParseAddrPort(d.to)
	packet := []byte{0x45, 0}
	packet = binary.BigEndian.AppendUint16(packet, uint16(d.length))
	packet = binary.BigEndian.AppendUint16(packet, d.id)
	packet = append(packet, 0, 0, 64-d.hops, 17, d.hops, 0) // The checksum changes with the TTL.
	packet = slices.Concat(packet, from.Addr().AsSlice(), to.Addr().AsSlice())
	for _, field := range []uint16{from.Port(), to.Port(), uint16(d.length - 20), uint16(d.hops)} {
		packet = binary.BigEndian.AppendUint16(packet, field)
	}
	packet = binary.BigEndian.AppendUint32(packet, d.sequence)
	return append(packet, make([]byte, 16)...)
}

func (d datagram) reply() datagram {
	d.from, d.to = d.to, d.from
	return d
}

var call = datagram{from: "192.0.2.1:20000", to: "198.51.100.2:20002", length: 200}

// frame is a record of a made-up capture.
type frame struct {
	at      time.Duration
	data    []byte
	wire    int
	device  uint32
	options []byte // of its pcapng block
}

// under puts a datagram behind a link's header, which is given in hexadecimal.
func under(header string, d datagram, at time.Duration) frame {
	link := unhex(header)
	return frame{at: at, data: append(link, d.bytes()...), wire: len(link) + d.length}
}

const (
	ethernetForth = "020000000002 020000000001 0800"
	ethernetBack  = "020000000001 020000000002 0800"
	sllIn         = "0000 0001 0006 0200000000010000 0800"
	sllOut        = "0004 0001 0006 0200000000010000 0800"
	sll2InAt2     = "0800 0000 00000002 0001 00 06 0200000000010000"
	sll2OutAt2    = "0800 0000 00000002 0001 04 06 0200000000010000"
	sll2OutAt3    = "0800 0000 00000003 0001 04 06 0200000000010000"
)

func words(values ...uint32) (data []byte) {
	for _, value := range values {
		data = binary.LittleEndian.AppendUint32(data, value)
	}
	return data
}

func timedPcap(linkType uint32, frames ...frame) []byte {
	file := words(0xa1b23c4d, 4<<16|2, 0, 0, 65535, linkType)
	for _, f := range frames {
		file = append(file, words(uint32(f.at/time.Second), uint32(f.at%time.Second))...)
		file = append(file, words(uint32(len(f.data)), uint32(f.wire))...)
		file = append(file, f.data...)
	}
	return file
}

func padWords(data []byte) []byte { return append(slices.Clone(data), make([]byte, -len(data)&3)...) }

func block(kind uint32, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	size := words(uint32(len(body) + 12))
	return slices.Concat(words(kind), size, body, size)
}

func option(code uint32, value []byte) []byte {
	return append(words(code|uint32(len(value))<<16), padWords(value)...)
}

func sectionBlock() []byte { return block(0x0a0d0d0a, words(0x1a2b3c4d, 1, 0xffffffff, 0xffffffff)) }

func interfaceBlock(linkType uint32, options ...[]byte) []byte {
	return block(1, words(linkType, 0), slices.Concat(options...))
}

func packetBlocks(frames ...frame) (blocks []byte) {
	for _, f := range frames {
		ticks := uint64(f.at / time.Microsecond)
		fixed := words(f.device, uint32(ticks>>32), uint32(ticks), uint32(len(f.data)), uint32(f.wire))
		blocks = append(blocks, block(6, fixed, padWords(f.data), f.options)...)
	}
	return blocks
}

// every returns the frames that a function makes for n moments, 20 ms apart.
func every(n int, frames func(i int, at time.Duration) []frame) (all []frame) {
	for i := range n {
		all = append(all, frames(i, time.Duration(i)*20*time.Millisecond)...)
	}
	return all
}
