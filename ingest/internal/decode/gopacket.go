package decode

import (
	"slices"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

// gopacket decodes the uncommon headers here, one at a time. What follows each is read by this package again,
// so that cut packets and fragments are treated alike on every link.
//
// It knows two more, but misreads them: Geneve with an option above 64 bytes, and pflog as OpenBSD writes it now.

// layerAt decodes the one header that starts at the offset, and returns it with the offset of its end.
// It returns nil if the header is cut or wrong.
func layerAt(kind gopacket.LayerType, data []byte, at int) (layer gopacket.Layer, end int) {
	if at >= len(data) {
		return nil, 0
	}
	// Some decoders slice beyond the length of a cut packet. With no capacity to spare, that is a panic,
	// which gopacket turns into an error. Otherwise they would read the bytes of the next record.
	rest := slices.Clip(data[at:])
	layer = gopacket.NewPacket(rest, kind, gopacket.DecodeOptions{Lazy: true, NoCopy: true}).Layer(kind)
	if layer == nil {
		return nil, 0
	}
	return layer, at + len(layer.LayerContents())
}

// The addresses in an FDDI header, after its byte of frame control. gopacket takes each for the other.
const (
	fddiDestinationAt = 1
	fddiSourceAt      = 7
)

func (h *Headers) fddi(data []byte, at int) {
	const synchronous = 0x80 // This class of service does not change the content.
	layer, end := layerAt(layers.LayerTypeFDDI, data, at)
	header, ok := layer.(*layers.FDDI)
	if !ok {
		return
	}
	h.format = formatFDDI
	if header.FrameControl&^synchronous == layers.FDDIFrameControlLLC {
		h.etherType(layers.EthernetTypeLLC, data, end)
	}
}

// prism reads the radio header of older 802.11 drivers. Some write an AVS header under the same link type.
func (h *Headers) prism(data []byte, at int) {
	if isAVS(data, at) {
		h.avs(data, at)
		return
	}
	if layer, end := layerAt(layers.LayerTypePrismHeader, data, at); layer != nil {
		h.wirelessLink(data, end, false)
	}
}

// erspan2 reads ERSPAN's type II. A mirrored port can be fast, so it calls the decoder without a packet's allocations.
// The caller has checked that the header was captured.
func (h *Headers) erspan2(data []byte, at int) {
	var header layers.ERSPANII
	err := header.DecodeFromBytes(data[at:], gopacket.NilDecodeFeedback)
	if err == nil && header.Version == layers.ERSPANIIVersion {
		h.ethernet(data, at+len(header.Contents))
	}
}

// etherIP reads the tunnel of RFC 3378.
func (h *Headers) etherIP(data []byte, at int) {
	if layer, end := layerAt(layers.LayerTypeEtherIP, data, at); layer != nil {
		h.ethernet(data, end)
	}
}
