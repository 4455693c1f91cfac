package traces

import (
	"errors"
	"math"
)

// FrameTime returns when frame n, counted from 0, of a video arrives.
func FrameTime(n int64, framesPerSecond float64) Time {
	return Time(math.Round(float64(n) * 1e9 / framesPerSecond))
}

// Segment cuts each frame into packets of mtu bytes and a shorter last one,
// which all arrive at the frame's time. An empty frame gives no packet.
func Segment(frames Stream, mtu int32) Stream {
	in := cursor{source: frames, buffer: make([]Packet, 64)}
	return StreamFunc(func(batch []Packet) (n int, err error) {
		if mtu <= 0 {
			return 0, errors.New("the MTU must be at least 1 byte")
		}
		for n < len(batch) {
			if ok, err := in.fill(); err != nil {
				return 0, err
			} else if !ok {
				break
			}
			frame := &in.pending[0]
			if frame.Bytes > 0 {
				batch[n] = *frame
				batch[n].Bytes = min(frame.Bytes, mtu)
				frame.Bytes -= batch[n].Bytes
				n++
			}
			if frame.Bytes <= 0 {
				in.pending = in.pending[1:]
			}
		}
		return countOrEOF(n)
	})
}
