package traces

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A packed packet is a byte of three lengths, and then three numbers of those lengths: the time since the packet before
// it, its flow and its size. Unlike varints, these are read without a branch, which is over twice as fast.

const (
	maxPackedBytes = 1 + 8 + 4 + 4
	// packedOverrun is how far past a packet's end it is read. A buffer needs that much spare capacity.
	packedOverrun = 8
)

// bytesOf returns how many bytes a number needs, which is at least 1.
func bytesOf(x uint64) int { return (bits.Len64(x|1) + 7) / 8 }

func appendPacked(data []byte, p Packet, before Time) []byte {
	gap, flow, size := uint64(p.Time-before), uint64(uint32(p.Flow)), uint64(uint32(p.Bytes))
	gapBytes, flowBytes, sizeBytes := bytesOf(gap), bytesOf(flow), bytesOf(size)
	flowAt := 1 + gapBytes
	sizeAt := flowAt + flowBytes
	data = slices.Grow(data, maxPackedBytes+packedOverrun)
	room := data[len(data):][:maxPackedBytes+packedOverrun]
	room[0] = byte((gapBytes-1)<<4 | (flowBytes-1)<<2 | (sizeBytes - 1))
	// Each number is written whole, and the next one overwrites its leading zeros.
	binary.LittleEndian.PutUint64(room[1:], gap)
	binary.LittleEndian.PutUint32(room[flowAt:], uint32(flow))
	binary.LittleEndian.PutUint32(room[sizeAt:], uint32(size))
	return data[:len(data)+sizeAt+sizeBytes]
}

// unpack fills in the packet at the start of some data, and returns how many bytes it took.
func unpack(data []byte, p *Packet, before Time) int {
	lengths := int(data[0])
	flowAt := 1 + lengths>>4 + 1
	sizeAt := flowAt + lengths>>2&3 + 1
	end := sizeAt + lengths&3 + 1
	p.Time = before + Time(numberIn(data, 1, flowAt))
	p.Flow = int32(numberIn(data, flowAt, sizeAt))
	p.Bytes = int32(numberIn(data, sizeAt, end))
	return end
}

// numberIn reads eight bytes, and keeps those up to end.
func numberIn(data []byte, start, end int) uint64 {
	surplus := uint(64-8*(end-start)) & 63
	return binary.LittleEndian.Uint64(data[start:start+8]) << surplus >> surplus
}
