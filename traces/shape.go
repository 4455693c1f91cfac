package traces

import (
	"errors"
	"fmt"
	"io"
	"math"
	"sort"
)

// Shift returns s with by added to every time.
func Shift(s Stream, by Time) Stream {
	if by == 0 {
		return s
	}
	return Map(s, func(batch []Packet) {
		for i := range batch {
			batch[i].Time += by
		}
	})
}

// Until returns the packets of s that arrive before end.
func Until(s Stream, end Time) Stream {
	done := false
	return StreamFunc(func(batch []Packet) (int, error) {
		if done {
			return 0, io.EOF
		}
		n, err := s.Read(batch)
		if err != nil {
			return 0, err
		}
		done = batch[n-1].Time >= end
		if done {
			n = sort.Search(n, func(i int) bool { return batch[i].Time >= end })
		}
		return countOrEOF(n)
	})
}

// From returns the packets of s that arrive at start or later.
func From(s Stream, start Time) Stream {
	return StreamFunc(func(batch []Packet) (int, error) {
		for {
			n, err := s.Read(batch)
			if err != nil || batch[0].Time >= start {
				return n, err
			}
			if early := sort.Search(n, func(i int) bool { return batch[i].Time >= start }); early < n {
				return copy(batch, batch[early:n]), nil
			}
		}
	})
}

// Loop plays a trace the given number of times, one pass every period nanoseconds. Each call of pass must return the
// trace from its start. If a pass lasts longer than the period, the packets of the next that would come before its end
// are held until then, so that time never steps back.
func Loop(pass func() Stream, period float64, passes int64) Stream {
	current := pass()
	var done int64 // passes
	empty := true  // no packet has come yet
	latest := NoTime
	return StreamFunc(func(batch []Packet) (int, error) {
		n, err := current.Read(batch)
		if err == io.EOF && done+1 < passes && !empty {
			done++
			current = pass()
			n, err = current.Read(batch)
		}
		shift := math.Round(float64(done) * period)
		if n > 0 && float64(batch[n-1].Time)+shift >= maxTime {
			return 0, errTooLong
		}
		for i := range batch[:n] {
			latest = max(latest, batch[i].Time+Time(shift))
			batch[i].Time = latest
			empty = false
		}
		return n, err
	})
}

// maxTime is a little below the largest [Time], so that a float64 can be compared with it.
const maxTime = 9.2e18

var errTooLong = errors.New("the trace would last more than 292 years; play it faster or fewer times")

// Speed returns s with every time divided by factor, which must be above 0.
func Speed(s Stream, factor float64) Stream {
	return StreamFunc(func(batch []Packet) (int, error) {
		n, err := s.Read(batch)
		for i := range batch[:n] {
			time := math.Round(float64(batch[i].Time) / factor)
			if !(math.Abs(time) < maxTime) {
				return 0, errTooLong
			}
			batch[i].Time = Time(time)
		}
		return n, err
	})
}

// Pad returns s with the given bytes added to every packet.
func Pad(s Stream, bytes int32) Stream {
	return Map(s, func(batch []Packet) {
		for i := range batch {
			batch[i].Bytes = int32(min(int64(batch[i].Bytes)+int64(bytes), math.MaxInt32))
		}
	})
}

// Scale returns s with every size multiplied by factor. What rounding takes
// from one size it gives to the next, so the total is right to the byte.
func Scale(s Stream, factor float64) Stream {
	var carry float64
	return StreamFunc(func(batch []Packet) (int, error) {
		n, err := s.Read(batch)
		for i := range batch[:n] {
			exact := float64(batch[i].Bytes)*factor + carry
			whole := max(math.Round(exact), 0)
			if !(whole <= math.MaxInt32) {
				return 0, fmt.Errorf("scaling by %.4g makes %d bytes into more than 2 GiB; ask for a lower rate",
					factor, batch[i].Bytes)
			}
			batch[i].Bytes = int32(whole)
			carry = exact - whole
		}
		return n, err
	})
}
