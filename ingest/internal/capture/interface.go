package capture

import (
	"math"
	"math/bits"
	"strings"

	"github.com/fairtail/fairtail/traces"
)

// The body of pcapng's interface description block. It starts with the link type.
const (
	interfaceSnapLengthAt = 4
	interfaceOptionsAt    = 8
)

// The options of an interface that are read.
const (
	optionName       = 2  // if_name
	optionClockUnit  = 9  // if_tsresol
	optionChecksum   = 13 // if_fcslen
	optionTimeOffset = 14 // if_tsoffset
)

// maxInterfaces is the most interfaces in one section.
const maxInterfaces = 1 << 16

// pcapngInterface is what a pcapng file says about one network interface.
type pcapngInterface struct {
	linkType       uint16
	snapLength     uint32 // the most bytes that were captured of a packet, or 0 for no limit
	ticksPerSecond uint64
	offset         int64 // seconds to add to every timestamp
	checksum       uint8
	name           string
	number         uint32 // among the interfaces of all sections

	drops      Drops // by the packets' own counts
	totalDrops int64 // by the statistics
}

// interfaceID tells whether an interface of a later section is one that was met before.
type interfaceID struct {
	place int // in its section
	name  string
}

// addInterface reads an interface description block.
func (r *pcapngReader) addInterface(body []byte) error {
	if len(body) < interfaceOptionsAt {
		return damaged("an interface description is too short")
	}
	if len(r.interfaces) == maxInterfaces {
		return damaged("a section has more than %d interfaces", maxInterfaces)
	}
	device := pcapngInterface{
		linkType:       r.order.uint16(body),
		snapLength:     r.order.uint32(body[interfaceSnapLengthAt:]),
		ticksPerSecond: 1e6, // unless an option says otherwise
	}
	if err := device.readOptions(r.order, body[interfaceOptionsAt:]); err != nil {
		return err
	}
	device.number = r.number(interfaceID{place: len(r.interfaces), name: device.name})
	r.interfaces = append(r.interfaces, device)
	return nil
}

// number counts the interfaces from 0. In a file of one section, that is how Wireshark counts them.
func (r *pcapngReader) number(id interfaceID) uint32 {
	number, known := r.numbers[id]
	if !known {
		number = uint32(len(r.numbers))
		r.numbers[id] = number
	}
	return number
}

// device returns the interface that a packet block names.
func (r *pcapngReader) device(id uint32) (*pcapngInterface, error) {
	if id >= uint32(len(r.interfaces)) {
		return nil, damaged("the packet names interface %d, which is not described", id)
	}
	return &r.interfaces[id], nil
}

// readOptions takes what is needed from an interface's options, and skips the others.
func (d *pcapngInterface) readOptions(order byteOrder, options []byte) error {
	for code, value := range order.options(options) {
		length := len(value)
		switch {
		case value == nil:
			return damaged("an interface's option runs past its block")
		case code == optionName:
			d.name = strings.TrimRight(string(value), "\x00")
		case code == optionChecksum && length == 1:
			d.checksum = checksumBytes(value[0])
		case code == optionClockUnit && length == 1:
			d.ticksPerSecond = ticksPerSecond(value[0])
			if d.ticksPerSecond == 0 {
				return damaged("an interface's clock unit %#x is too fine for 64 bits", value[0])
			}
		case code == optionTimeOffset && length == 8:
			d.offset = int64(order.uint64(value))
		}
	}
	return nil
}

// checksumBytes reads if_fcslen. The format defines it in bits, but its own example and most writers give bytes.
func checksumBytes(length byte) uint8 {
	if length < 8 {
		return length
	}
	return length / 8
}

// ticksPerSecond decodes a clock's unit. Its lower 7 bits are n, and a tick is 2^-n s if the
// highest bit is set, or else 10^-n s. The result is 0 if it does not fit 64 bits.
func ticksPerSecond(unit byte) uint64 {
	const (
		binaryUnit        = 0x80
		largestPowerOfTen = 19
	)
	if unit&binaryUnit != 0 {
		return 1 << (unit &^ binaryUnit)
	}
	if unit > largestPowerOfTen {
		return 0
	}
	ticks := uint64(1)
	for range unit {
		ticks *= 10
	}
	return ticks
}

// era is a number of seconds, of about 136 years, by whose multiples times are moved if they lie too far ahead.
// The parts of a rotated capture are then moved alike, and the times that result fit a pcap file.
const era = 1 << 32

// time returns a packet's time. If the first packet's date is too late for 64 bits, all are moved back.
func (r *pcapngReader) time(device *pcapngInterface, ticks uint64) (traces.Time, error) {
	time, err := device.time(ticks, r.facts.MovedBack)
	if err != nil && !r.timed {
		r.facts.MovedBack = device.seconds(ticks) / era * era
		time, err = device.time(ticks, r.facts.MovedBack)
	}
	r.timed = true
	return time, err
}

// maxSeconds limits both terms of a time, so that their sum cannot overflow.
const maxSeconds = math.MaxInt64 / 4

func (d *pcapngInterface) seconds(ticks uint64) int64 {
	return int64(min(ticks/d.ticksPerSecond, maxSeconds)) + min(max(d.offset, -maxSeconds), maxSeconds)
}

// time turns a packet's timestamp into a time, less some seconds.
func (d *pcapngInterface) time(ticks uint64, less int64) (traces.Time, error) {
	rest := ticks % d.ticksPerSecond
	// nanoseconds = rest × 10^9 / ticksPerSecond, where the product may need 128 bits.
	high, low := bits.Mul64(rest, 1e9)
	nanoseconds, _ := bits.Div64(high, low, d.ticksPerSecond)
	time, err := timestamp(d.seconds(ticks)-less, int64(nanoseconds))
	if err == nil {
		return time, nil
	}
	// Some writers take the field as signed. A time before 1970 then looks like one in the far future.
	if int64(ticks) < 0 && int64(-ticks) > 0 {
		withoutOffset := pcapngInterface{ticksPerSecond: d.ticksPerSecond}
		if before, err := withoutOffset.time(-ticks, 0); err == nil {
			return timestamp(d.seconds(0)-less-int64(before/1e9), -int64(before%1e9))
		}
	}
	return 0, err
}
