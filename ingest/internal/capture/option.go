package capture

import "iter"

// An option of a pcapng block is a code, the length of its value, and the value.
const (
	optionLengthAt = 2
	optionValueAt  = 4
	optionEnd      = 0 // opt_endofopt
)

// options yields each option's code and value. If one runs past its block, the last value is nil.
func (o byteOrder) options(rest []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(rest) >= optionValueAt {
			code := o.uint16(rest)
			if code == optionEnd {
				return
			}
			length := int(o.uint16(rest[optionLengthAt:]))
			if optionValueAt+length > len(rest) {
				yield(code, nil)
				return
			}
			if !yield(code, rest[optionValueAt:optionValueAt+length]) {
				return
			}
			rest = rest[min(optionValueAt+padded(length), len(rest)):]
		}
	}
}
