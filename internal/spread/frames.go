package spread

import (
	"errors"
	"io"

	"github.com/fairtail/fairtail/traces"
)

// lookAhead is among how many frames a flow's next one is looked for. It bounds the memory when a flow ends early.
const lookAhead = 1 << 16

// Frames cuts frames into packets of at most mtu bytes, and spaces those evenly until the next frame of their flow.
// A flow's last frame takes as long as the one before it. So does one whose successor is not within [lookAhead].
func Frames(frames traces.Stream, mtu int32) traces.Stream {
	const readAhead = 16
	return &frameSpreader{
		source: frames,
		buffer: make([]traces.Packet, readAhead),
		latest: make(map[int32]*waitingFrame),
		cutter: NewCutter(mtu),
	}
}

type frameSpreader struct {
	source  traces.Stream // nil once it has ended
	buffer  []traces.Packet
	waiting []*waitingFrame         // in time order
	latest  map[int32]*waitingFrame // by flow
	cutter  *Cutter
}

// waitingFrame is a frame that has been read, and is not yet being cut.
type waitingFrame struct {
	Interval
	followed bool // Its flow's next frame has been read, and has settled the length.
}

func (s *frameSpreader) Read(batch []traces.Packet) (n int, err error) {
	if s.cutter.mtu <= 0 {
		return 0, errors.New("the MTU must be at least 1 byte")
	}
	for n < len(batch) {
		if err := s.fill(); err != nil {
			return 0, err
		}
		switch {
		case len(s.waiting) > 0 && s.waiting[0].Start <= s.cutter.NextTime():
			s.cutter.Add(s.waiting[0].Interval)
			s.waiting = s.waiting[1:]
		case s.cutter.Len() > 0:
			batch[n] = s.cutter.Next()
			n++
		case n == 0:
			return 0, io.EOF
		default:
			return n, nil
		}
	}
	return n, nil
}

// fill reads frames until the length of the first that waits is settled.
func (s *frameSpreader) fill() error {
	for s.source != nil && len(s.waiting) < lookAhead && (len(s.waiting) == 0 || !s.waiting[0].followed) {
		n, err := s.source.Read(s.buffer)
		if err == io.EOF {
			s.source = nil
		} else if err != nil {
			return err
		}
		for _, frame := range s.buffer[:n] {
			s.add(frame)
		}
	}
	return nil
}

func (s *frameSpreader) add(frame traces.Packet) {
	added := &waitingFrame{Interval: Interval{Start: frame.Time, Flow: frame.Flow, Bytes: int64(frame.Bytes)}}
	if before := s.latest[frame.Flow]; before != nil {
		before.Length = frame.Time - before.Start
		before.followed = true
		added.Length = min(before.Length, traces.Never-max(frame.Time, 0))
	}
	s.latest[frame.Flow] = added
	s.waiting = append(s.waiting, added)
}
