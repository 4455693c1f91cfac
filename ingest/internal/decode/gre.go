package decode

import "github.com/google/gopacket/layers"

// The GRE header (RFC 2784 and 2890, and RFC 2637 for version 1): flags, an EtherType, and optional fields.
const (
	greTypeAt     = 2
	greHeaderSize = 4
	greFieldSize  = 4

	// Each of these flags announces one optional field.
	greChecksum        = 0x8000
	greKey             = 0x2000
	greSequence        = 0x1000
	greAcknowledgement = 0x0080 // not in version 0

	greRouting     = 0x4000 // RFC 1701's source routes, which are not read
	greVersionMask = 0x0007
)

func (h *Headers) gre(data []byte, at int) {
	if len(data) < at+greHeaderSize {
		return
	}
	flags := be16(data[at:])
	kind := layers.EthernetType(be16(data[at+greTypeAt:]))
	if flags&greVersionMask == 0 {
		flags &^= greAcknowledgement
	}
	at += greHeaderSize
	for _, field := range [...]uint16{greChecksum, greKey, greSequence, greAcknowledgement} {
		if flags&field != 0 {
			at += greFieldSize
		}
	}
	if flags&greRouting != 0 || len(data) < at {
		return
	}
	switch {
	case kind == layers.EthernetTypeERSPAN && flags&greSequence == 0: // Type I has no header of its own.
		h.ethernet(data, at)
	case kind == layers.EthernetTypeERSPAN || kind == etherTypeERSPAN3:
		h.erspan(data, at)
	default:
		h.etherType(kind, data, at)
	}
}

// isERSPAN reports whether a GRE header announces the frames of a mirrored port.
func isERSPAN(gre []byte) bool {
	if len(gre) < greHeaderSize {
		return false
	}
	kind := layers.EthernetType(be16(gre[greTypeAt:]))
	return kind == layers.EthernetTypeERSPAN || kind == etherTypeERSPAN3
}

// The header of ERSPAN's type III (draft-foschiano-erspan). As in type II, its first 4 bits are a version.
const (
	erspan3Version       = 2
	erspan3FlagsAt       = 10
	erspan3HeaderSize    = 12
	erspan3SubheaderSize = 8

	erspan3FrameMask    = 0x7c00 // What is mirrored is an Ethernet frame or an IP packet.
	erspan3Ethernet     = 0x0000
	erspan3IP           = 0x0800
	erspan3HasSubheader = 0x0001
)

// erspan reads type II or III.
func (h *Headers) erspan(data []byte, at int) {
	if len(data) < at+erspan3HeaderSize {
		return
	}
	if data[at]>>4 != erspan3Version {
		h.erspan2(data, at)
		return
	}
	flags := be16(data[at+erspan3FlagsAt:])
	at += erspan3HeaderSize
	if flags&erspan3HasSubheader != 0 {
		at += erspan3SubheaderSize
	}
	switch flags & erspan3FrameMask {
	case erspan3Ethernet:
		h.ethernet(data, at)
	case erspan3IP:
		h.ip(data, at)
	}
}
