package duplicate

import (
	"encoding/binary"
	"hash/maphash"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/filter"
	"github.com/fairtail/fairtail/traces"
)

// marks are the hashes by which a packet is known.
type marks struct {
	identity uint64 // of what stays the same on its way
	place    uint32 // of what tells where it was captured; never 0
	body     uint32 // of the place and the packet's first bytes
	// echoTime is how soon after a packet with the same body this one is a copy, although the place looks the same.
	echoTime traces.Time
	// echoesOnce means that this holds only for the second of two. Any more are a burst of equal packets.
	echoesOnce bool
}

const (
	// identityBytes is how much of an IP packet's payload is part of its identity. It takes in TCP's
	// sequence numbers, or RTP's over UDP. More would not be there in a capture of only headers.
	identityBytes = 16
	// Where neither an ID nor TCP tells packets apart, those bytes may all be a constant header, as in QUIC and
	// in tunnels. So more are taken. If the places cut a packet differently, a copy is then missed, and none is lost.
	moreIdentityBytes = 128
	// bodyBytes reaches beyond TCP's options, in which repeated acknowledgements differ.
	bodyBytes = 128

	ethernetAddressesSize = 12
	ipv4IDAt              = 4
	ipv4TTLAt             = 8
	ipv6HopLimitAt        = 7
	ipv4HeaderSize        = 20
	ipv6HeaderSize        = 40
	udpChecksumAt         = 6
)

// hasher has room for the bytes that are hashed, so that a packet allocates nothing.
type hasher struct {
	seed    maphash.Seed
	scratch []byte
}

func (h *hasher) marksOf(p *filter.Packet, linkType uint16) marks {
	if h.scratch == nil {
		h.seed = maphash.MakeSeed()
	}
	var m marks
	h.scratch = appendIdentity(h.scratch[:0], p)
	m.identity = maphash.Bytes(h.seed, h.scratch)
	h.scratch = appendPlace(h.scratch[:0], p)
	m.place = uint32(maphash.Bytes(h.seed, h.scratch)) | 1
	h.scratch = append(h.scratch, bytesAt(p, p.FrameAt, bodyBytes)...)
	m.body = uint32(maphash.Bytes(h.seed, h.scratch))

	m.echoTime, m.echoesOnce = echoTime(p, linkType)
	return m
}

func echoTime(p *filter.Packet, linkType uint16) (within traces.Time, once bool) {
	const microsecond = traces.Time(1000)
	switch {
	case hasID(p) && (p.IsEthernet || linkType == decode.LinkSLL):
		// A switch mirrors a frame unchanged where it comes in and where it leaves.
		// A host that sends a packet again gives it a new ID.
		return 1000 * microsecond, false
	case linkType == decode.LinkSLL:
		// This header has no interface, so a bridge and its port look the same.
		return 100 * microsecond, false
	case p.IsEthernet && p.TransportAt > 0 && len(bytesAt(p, p.TransportAt, identityBytes)) == identityBytes:
		// Without an ID, only what follows the IP header shows that a mirror's copy is the same packet.
		return 100 * microsecond, true
	default:
		return 0, false
	}
}

func hasID(p *filter.Packet) bool {
	return p.Network == decode.IPv4 && hasIPHeader(p) && binary.BigEndian.Uint16(p.Data[p.NetworkAt+ipv4IDAt:]) != 0
}

// hasIPHeader is false for a later fragment of a tunnel's packet, whose addresses are those inside the first.
func hasIPHeader(p *filter.Packet) bool { return p.IsIP() && p.NetworkAt >= 0 }

// bytesAt returns up to n of the captured bytes.
func bytesAt(p *filter.Packet, at, n int32) []byte {
	rest := p.Data[min(int(at), len(p.Data)):]
	return rest[:min(int(n), len(rest))]
}

// appendIdentity leaves out what routers and network cards change: the TTL, the DSCP and the checksums.
func appendIdentity(to []byte, p *filter.Packet) []byte {
	if !hasIPHeader(p) {
		return append(to, bytesAt(p, p.FrameAt, bodyBytes)...)
	}
	for _, word := range [...]uint64{p.Source.High, p.Source.Low, p.Destination.High, p.Destination.Low} {
		to = binary.BigEndian.AppendUint64(to, word)
	}
	to = binary.BigEndian.AppendUint32(to, uint32(p.Length))
	to = append(to, byte(p.Protocol))

	payloadAt := p.NetworkAt + ipv6HeaderSize
	if p.Network == decode.IPv4 {
		to = append(to, p.Data[p.NetworkAt+ipv4IDAt:p.NetworkAt+ipv4TTLAt]...) // the ID and the fragment's offset
		payloadAt = p.NetworkAt + ipv4HeaderSize
	}
	payloadAt = max(payloadAt, p.TransportAt)
	n := int32(identityBytes)
	if p.Protocol != layers.IPProtocolTCP && !hasID(p) {
		n = moreIdentityBytes
	}
	if p.Length > 0 { // What follows the packet is the link's padding.
		n = max(min(n, p.NetworkAt+p.Length-payloadAt), 0)
	}
	payload := bytesAt(p, payloadAt, n)
	if p.Protocol == layers.IPProtocolUDP && p.TransportAt > 0 && len(payload) >= udpChecksumAt+2 {
		to = append(to, payload[:udpChecksumAt]...)
		payload = payload[udpChecksumAt+2:]
	}
	return append(to, payload...)
}

func appendPlace(to []byte, p *filter.Packet) []byte {
	to = binary.BigEndian.AppendUint32(to, p.Interface)
	to = append(to, byte(p.Direction), p.Tags)
	to = binary.BigEndian.AppendUint16(to, p.VLAN[0])
	// A packet lies deeper in the frame where it is inside a tunnel.
	to = binary.BigEndian.AppendUint32(to, uint32(p.NetworkAt-p.FrameAt))
	if p.IsEthernet {
		to = append(to, bytesAt(p, p.FrameAt, ethernetAddressesSize)...)
	}
	switch {
	case !hasIPHeader(p):
		return to
	case p.Network == decode.IPv4:
		return append(to, p.Data[p.NetworkAt+ipv4TTLAt])
	default:
		return append(to, p.Data[p.NetworkAt+ipv6HopLimitAt])
	}
}
