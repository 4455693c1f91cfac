package capture

import (
	"math"
	"math/bits"

	"github.com/fairtail/fairtail/traces"
)

// The body of pcapng's interface description block. It starts with the link type.
const (
	interfaceSnapLengthAt = 4
	interfaceOptionsAt    = 8
)

// An option is a code, the length of its value, and the value.
const (
	optionLengthAt = 2
	optionValueAt  = 4

	optionEnd        = 0  // opt_endofopt
	optionClockUnit  = 9  // if_tsresol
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
	r.interfaces = append(r.interfaces, device)
	return nil
}

// device returns the interface that a packet block names.
func (r *pcapngReader) device(id uint32) (*pcapngInterface, error) {
	if id >= uint32(len(r.interfaces)) {
		return nil, damaged("the packet names interface %d, which is not described", id)
	}
	return &r.interfaces[id], nil
}

// readOptions takes the clock's unit and offset from an interface's options, and skips the others.
func (d *pcapngInterface) readOptions(order byteOrder, options []byte) error {
	for len(options) >= optionValueAt {
		code := order.uint16(options)
		if code == optionEnd {
			break
		}
		length := int(order.uint16(options[optionLengthAt:]))
		if optionValueAt+length > len(options) {
			return damaged("an interface's option runs past its block")
		}
		value := options[optionValueAt : optionValueAt+length]
		switch {
		case code == optionClockUnit && length == 1:
			d.ticksPerSecond = ticksPerSecond(value[0])
			if d.ticksPerSecond == 0 {
				return damaged("an interface's clock unit %#x is too fine for 64 bits", value[0])
			}
		case code == optionTimeOffset && length == 8:
			d.offset = int64(order.uint64(value))
		}
		options = options[min(optionValueAt+padded(length), len(options)):]
	}
	return nil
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

// time turns a packet's timestamp into a time.
func (d *pcapngInterface) time(ticks uint64) (traces.Time, error) {
	seconds, rest := ticks/d.ticksPerSecond, ticks%d.ticksPerSecond
	// nanoseconds = rest × 10^9 / ticksPerSecond, where the product may need 128 bits.
	high, low := bits.Mul64(rest, 1e9)
	nanoseconds, _ := bits.Div64(high, low, d.ticksPerSecond)
	// Both terms are clamped, so that their sum cannot overflow.
	const clamp = math.MaxInt64 / 2
	offset := min(max(d.offset, -clamp), clamp)
	time, err := timestamp(int64(min(seconds, clamp))+offset, int64(nanoseconds))
	if err == nil {
		return time, nil
	}
	// Some writers take the field as signed. A time before 1970 then looks like one in the far future.
	if int64(ticks) < 0 && int64(-ticks) > 0 {
		withoutOffset := pcapngInterface{ticksPerSecond: d.ticksPerSecond}
		if before, err := withoutOffset.time(-ticks); err == nil {
			return timestamp(offset-int64(before/1e9), -int64(before%1e9))
		}
	}
	return 0, err
}
