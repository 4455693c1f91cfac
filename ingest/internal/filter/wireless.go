package filter

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

var (
	// wirelessWords test the frame control of 802.11.
	wirelessWords = []string{"type", "subtype", "dir"}
	// addressWords name the addresses of an 802.11 header by their place.
	addressWords = []string{"addr1", "addr2", "addr3", "addr4"}
)

// Frame control is the first 16 bits of an 802.11 frame. These are its fields, as read in network byte order.
const (
	typeMask      = 0x0c00
	subtypeMask   = 0xf000
	directionMask = 0x0003

	typeControl    = 0x0400
	subtypeCTS     = 0xc400
	subtypeACK     = 0xd400
	fromAndToDS    = 0x0003
	firstByteShift = 8 // tcpdump gives a type or a subtype as a value of the first byte alone.
)

// controlField is a field of frame control.
type controlField struct {
	mask  uint16
	shift int
	names map[string]uint16 // The value of a subtype's name includes its type.
}

var controlFields = map[string]controlField{
	"type": {mask: typeMask, shift: firstByteShift, names: map[string]uint16{
		"mgt": 0x00, "management": 0x00, "ctl": 0x04, "control": 0x04, "data": 0x08,
	}},
	"subtype": {mask: subtypeMask, shift: firstByteShift, names: map[string]uint16{
		"assoc-req": 0x00, "assoc-resp": 0x10, "reassoc-req": 0x20, "reassoc-resp": 0x30, "probe-req": 0x40,
		"probe-resp": 0x50, "beacon": 0x80, "atim": 0x90, "disassoc": 0xa0, "auth": 0xb0, "deauth": 0xc0,
		"ps-poll": 0xa4, "rts": 0xb4, "cts": 0xc4, "ack": 0xd4, "cf-end": 0xe4, "cf-end-ack": 0xf4,
		"data": 0x08, "data-cf-ack": 0x18, "data-cf-poll": 0x28, "data-cf-ack-poll": 0x38, "null": 0x48,
		"cf-ack": 0x58, "cf-poll": 0x68, "cf-ack-poll": 0x78, "qos-data": 0x88, "qos-data-cf-ack": 0x98,
		"qos-data-cf-poll": 0xa8, "qos-data-cf-ack-poll": 0xb8, "qos": 0xc8, "qos-cf-poll": 0xe8,
		"qos-cf-ack-poll": 0xf8,
	}},
	"dir": {mask: directionMask, names: map[string]uint16{"nods": 0, "tods": 1, "fromds": 2, "dstods": 3}},
}

// frameControl reads the value after one of wirelessWords. A type may go on with a subtype.
func (p *parser) frameControl(word string) (Filter, error) {
	text, err := p.word("a value for " + word)
	if err != nil {
		return nil, err
	}
	field := controlFields[word]
	mask := field.mask
	value, isNamed := field.names[strings.ToLower(text)]
	if !isNamed {
		number, err := parseNumber(text, word, uint64(mask>>field.shift))
		value = uint16(number)
		if err != nil || value<<field.shift&^mask != 0 {
			names := strings.Join(slices.Sorted(maps.Keys(field.names)), ", ")
			return nil, fmt.Errorf("%q is no %s of 802.11; use one of %s", text, word, names)
		}
	} else if word == "subtype" {
		mask |= typeMask
	}
	match := func(p *Packet) bool {
		control, ok := frameControlOf(p)
		return ok && control&mask == value<<field.shift
	}
	if word != "type" || p.take("subtype") == "" {
		return match, nil
	}
	subtype, err := p.frameControl("subtype")
	if err != nil {
		return nil, err
	}
	return both(match, subtype), nil
}

func frameControlOf(p *Packet) (control uint16, isWireless bool) {
	frame := p.WirelessFrame(p.Data)
	if frame == nil {
		return 0, false
	}
	return uint16(frame[0])<<firstByteShift | uint16(frame[1]), true
}

// wirelessAddress returns the address that one of addressWords names, or nil if the frame has none there.
func wirelessAddress(p *Packet, index int) []byte {
	control, isWireless := frameControlOf(p)
	count := 3
	switch kind := control & (typeMask | subtypeMask); {
	case kind == subtypeCTS || kind == subtypeACK:
		count = 1
	case control&typeMask == typeControl:
		count = 2
	case control&directionMask == fromAndToDS:
		count = 4
	}
	if !isWireless || index >= count {
		return nil
	}
	return p.read(int64(p.FrameAt)+int64(decode.WirelessAddressAt[index]), decode.MACSize)
}
