package traces

import (
	"errors"
	"math"
)

// FrameTime returns when frame n, counted from 0, of a video arrives.
func FrameTime(n int64, framesPerSecond float64) Time {
	return Time(math.Round(float64(n) * nanosecondsPerSecond / framesPerSecond))
}

// Segment cuts each frame into packets of mtu bytes and a shorter last one,
// which all arrive at the frame's time. An empty frame gives no packet.
func Segment(frames Stream, mtu int32) Stream { return Spread(frames, mtu, 0) }

// Spread is [Segment] with each frame's packets evenly spaced over the interval
// that starts at its time. The frames must be at least that far apart.
func Spread(frames Stream, mtu int32, interval Time) Stream {
	const readAhead = 64
	in := cursor{source: frames, buffer: make([]Packet, readAhead)}
	var sent int32      // packets cut from the current frame so far
	var spacing float64 // nanoseconds between them
	return StreamFunc(func(batch []Packet) (n int, err error) {
		if mtu <= 0 {
			return 0, errors.New("the MTU must be at least 1 byte")
		}
		for n < len(batch) {
			ok, err := in.fill()
			if err != nil {
				return 0, err
			}
			if !ok {
				break
			}
			frame := &in.pending[0]
			if frame.Bytes > 0 {
				if sent == 0 && interval > 0 {
					packets := (frame.Bytes-1)/mtu + 1
					spacing = float64(interval) / float64(packets)
				}
				batch[n] = Packet{
					Time:  frame.Time + Time(float64(sent)*spacing),
					Flow:  frame.Flow,
					Bytes: min(frame.Bytes, mtu),
				}
				frame.Bytes -= batch[n].Bytes
				n++
				sent++
			}
			if frame.Bytes <= 0 {
				in.pending = in.pending[1:]
				sent = 0
			}
		}
		return countOrEOF(n)
	})
}
