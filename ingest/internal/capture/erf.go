package capture

import (
	"encoding/binary"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

const (
	erfHeader   = 16
	erfExtended = 0x80 // in the type, and in each extension header: one more follows
	erfMetadata = 27
	erfLastType = 29
	erfPadding  = 48
	// linkERF stands for the record types whose content is not decoded.
	linkERF = 197
)

// erfReader reads Endace's Extensible Record Format, which has no file header.
type erfReader struct{ in *window.Window }

func erfType(header []byte) byte { return header[8] &^ erfExtended }

func erfSize(header []byte) int { return int(binary.BigEndian.Uint16(header[10:])) }

func isERFRecord(header []byte) bool {
	kind := erfType(header)
	return (kind >= 1 && kind <= erfLastType || kind == erfPadding) && erfSize(header) >= erfHeader
}

// isERF follows the chain of records for a while. Text does not pass, for it has no zero in a loss counter or length.
func isERF(head []byte) bool {
	const enough = 16
	records, zeros := 0, false
	for ; len(head) >= erfHeader && records < enough; records++ {
		if !isERFRecord(head) {
			return false
		}
		zeros = zeros || head[12]|head[13] == 0
		if erfSize(head) > len(head) {
			return zeros && records >= 2
		}
		head = head[erfSize(head):]
	}
	return zeros && (records >= 2 || len(head) == 0)
}

func (r *erfReader) Next(record *Record) error {
	for {
		data, err := need(r.in, erfHeader)
		if err != nil {
			return err
		}
		if !isERFRecord(data) {
			return damaged("an ERF record has type %d and length %d", erfType(data), erfSize(data))
		}
		size := erfSize(data)
		if data, err = need(r.in, size); err != nil {
			return err
		}
		r.in.Skip(size)
		if kind := erfType(data); kind != erfMetadata && kind != erfPadding {
			record.fromERF(data[:size])
			return nil
		}
	}
}

func (r *Record) fromERF(data []byte) {
	seconds, fraction := binary.LittleEndian.Uint32(data[4:]), binary.LittleEndian.Uint32(data)
	r.Time = traces.Time(uint64(seconds)*1e9 + (uint64(fraction)*1e9+1<<31)>>32)
	r.Wire = int32(binary.BigEndian.Uint16(data[14:]))
	at := erfHeader
	for more := data[8]&erfExtended != 0; more && at < len(data); at += 8 {
		more = data[at]&erfExtended != 0
	}
	switch erfType(data) {
	case 2, 11, 16, 20: // Ethernet, plain or coloured, after two bytes of padding
		r.LinkType, at = decode.LinkEthernet, at+2
	case 1, 10, 15, 19: // packets over SONET
		r.LinkType = decode.LinkPPPSerial
	case 22, 23:
		r.LinkType = decode.LinkRaw
	default:
		r.LinkType = linkERF
	}
	data = data[min(at, len(data)):]
	r.Data = data[:min(len(data), int(r.Wire))]
}
