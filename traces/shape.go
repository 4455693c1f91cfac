package traces

import (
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
		if done = batch[n-1].Time >= end; done {
			n = sort.Search(n, func(i int) bool { return batch[i].Time >= end })
		}
		return countOrEOF(n)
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
				return 0, fmt.Errorf("scaling by %.4g makes %d bytes into more than 2 GiB; ask for a lower rate", factor, batch[i].Bytes)
			}
			batch[i].Bytes, carry = int32(whole), exact-whole
		}
		return n, err
	})
}
